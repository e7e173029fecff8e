"""The command, for a thermovem that pip has installed."""
import os
import sys


def main() -> None:
    command = os.path.join(os.path.dirname(__file__), "bin", "thermovem")
    os.execv(command, [command, *sys.argv[1:]])


if __name__ == "__main__":
    main()
