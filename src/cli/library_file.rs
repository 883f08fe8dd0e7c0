//! Checks of a shared library's file that Linux's loader does not make.
//!
//! That loader crashes on a file that is cut short, gives a variable's address as readily as a function's,
//! and looks for a name in the library's dependencies too, so that a missing `gamma` becomes the C library's.

#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub enum LibraryFault {
    CutShort,
    NoSuchSymbol,
    NoFunction,
}

/// Checks that a library is whole, and itself defines a function of this name. What is no library at all
/// passes, since the loader has better words for that.
#[cfg(target_os = "linux")]
pub fn check_library(bytes: &[u8], name: &str) -> Result<(), LibraryFault> {
    use elf::abi::{ELFMAGIC, ET_DYN, STT_COMMON, STT_OBJECT, STT_TLS};
    use elf::endian::AnyEndian;

    if !bytes.starts_with(&ELFMAGIC) {
        return Ok(());
    }
    let file =
        elf::ElfBytes::<AnyEndian>::minimal_parse(bytes).map_err(|_| LibraryFault::CutShort)?;
    if file.segments().into_iter().flatten().any(|segment| file.segment_data(&segment).is_err()) {
        return Err(LibraryFault::CutShort);
    }
    let table = file.dynamic_symbol_table().map_err(|_| LibraryFault::CutShort)?;
    let Some((symbols, names)) = table.filter(|_| file.ehdr.e_type == ET_DYN) else {
        return Ok(());
    };
    let mut defined = symbols.iter().filter(|symbol| !symbol.is_undefined());
    match defined.find(|symbol| names.get(symbol.st_name as usize).is_ok_and(|found| found == name))
    {
        Some(symbol) if [STT_OBJECT, STT_COMMON, STT_TLS].contains(&symbol.st_symtype()) => {
            Err(LibraryFault::NoFunction)
        }
        Some(_) => Ok(()),
        None => Err(LibraryFault::NoSuchSymbol),
    }
}

#[cfg(not(target_os = "linux"))]
pub fn check_library(_: &[u8], _: &str) -> Result<(), LibraryFault> {
    Ok(())
}
