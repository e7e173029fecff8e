// The command's heap. A program that embeds the library keeps its own.
#pragma once

namespace thermovem::app {

/// Makes malloc keep what is freed and take huge pages. A direct solver asks for and returns
/// hundreds of megabytes at a time, and faulting those in page by page can cost more than using
/// them.
void prepare_heap();

} // namespace thermovem::app
