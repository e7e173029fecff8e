#!/usr/bin/python3
"""Makes the README's pictures from the reports of all its cases, or of some: draw.py [CASE...]

It needs build/bin/thermovem and the package python3-pil.
"""
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BOX, WIDE_BOX = (280, 280), (420, 280)  # Pixels.
# For each case: the pictures of its report, and the box that they must fit.
PICTURES = {
    "annulus": (["T"], BOX),
    "cylinder": (["u"], WIDE_BOX),
    "heated_cavity": (["T", "mesh"], BOX),
    "heated_cube": (["surface/T"], BOX),
    "lid_driven_cavity": (["u"], BOX),
    "mantle_convection": (["T"], BOX),
    "pin_fin_heat_sink": (["surface/T"], WIDE_BOX),
    "thermal_bridge": (["T"], BOX),
    "tube_bank": (["u"], BOX),
    "vortex_breakdown": (["u"], BOX),
}
OVERRIDES = {
    "heated_cavity": ["mesh={generator='cvt', cells=[8, 8]}", "discretisation.order=2",
                      "accuracy.tolerance=1e-6"],
}


def shrink(source: Path, target: Path, box: tuple[int, int]) -> None:
    """On white, the labels can be read whatever the colour of the page."""
    drawn = Image.open(source).convert("RGBA")
    image = Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn).convert("RGB")
    image.thumbnail(box, Image.Resampling.LANCZOS)
    image.quantize(dither=Image.Dither.NONE).save(target, optimize=True)


def draw(case: str) -> None:
    pictures, box = PICTURES[case]
    settings = [word for text in ["output.formats=['html']", *OVERRIDES.get(case, [])]
                for word in ("--set", text)]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([ROOT / "build/bin/thermovem", "run", ROOT / f"cases/{case}.toml", "--quiet",
                        "--output", folder, *settings], check=True)
        for picture in pictures:
            name = f"{case}_mesh" if picture == "mesh" else case
            shrink(Path(folder, "pictures", f"{picture}.png"), HERE / f"{name}.png", box)


if __name__ == "__main__":
    for chosen in sys.argv[1:] or PICTURES:
        draw(chosen)
