// Sweeps the Rayleigh number of the heated cavity: embed ../cases/heated_cavity.toml
#include <thermovem/simulation.hpp>

#include <cstdio>

int main(int argc, char** argv) try {
  thermovem::Options options;
  options.overrides = {"mesh.cells=[8, 8]", "solver={}"};
  thermovem::Simulation cavity(argc > 1 ? argv[1] : "heated_cavity.toml", options);
  for (const double rayleigh : {1e3, 1e4, 1e5}) {
    cavity.set_parameter("Ra", rayleigh);
    cavity.solve(); // Starts from the last solution.
    std::printf("Ra %g Nu %.4f T(centre) %.4f\n", rayleigh, cavity.quantity("Nu"),
                cavity.probe("T", {0.5, 0.5}));
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
