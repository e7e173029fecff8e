// Calls a function that no library defines.
double steam_table(double temperature);

extern "C" [[gnu::visibility("default")]] double thermovem_plugin() { return steam_table(1); }
