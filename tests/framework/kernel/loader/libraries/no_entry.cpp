// A shared library that is no plugin.
extern "C" [[gnu::visibility("default")]] int unrelated() { return 0; }
