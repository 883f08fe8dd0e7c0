//! The command. It is in the library so that the Python package has it too.

#[global_allocator]
static ALLOCATOR: alltrees::internal::ExitWhenFull = alltrees::internal::ExitWhenFull;

fn main() -> std::process::ExitCode {
    alltrees::internal::command(std::env::args_os().collect()).into()
}
