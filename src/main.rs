//! The `emcouple` command.

fn main() -> std::process::ExitCode {
    // Freeing one large block teaches the GNU allocator to keep memory of that size, instead of handing it back to the
    // system and faulting it in again at every frequency. The block is never touched, so it costs nothing elsewhere.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
    emcouple::main()
}
