//! LLVM writes assembly for its own assembler. These changes let GNU as 2.40 read it too.

use inkwell::module::{Linkage, Module};

/// RISC-V extensions that are newer names for parts of an older one, with that one's letter.
const SPLIT_EXTENSIONS: [(&str, &str); 6] =
    [("zmmul", "m"), ("zaamo", "a"), ("zalrsc", "a"), ("zca", "c"), ("zcd", "c"), ("zcf", "c")];

/// What Intel's syntax takes for a register, an operator or a size, whatever its case.
const INTEL_WORDS: &str = "al ah ax eax rax bl bh bx ebx rbx cl ch cx ecx rcx dl dh dx edx rdx axl bxl cxl dxl \
    sil si esi rsi dil di edi rdi bpl bp ebp rbp spl sp esp rsp ip eip rip eiz riz cs ds es fs gs ss st \
    and or xor not mod shl shr eq ne lt le gt ge offset ptr flat short near far \
    byte word dword fword qword mmword tbyte oword xmmword ymmword zmmword";
/// Registers that are one of these and a number.
const INTEL_REGISTER_FILES: [&str; 11] =
    ["r", "k", "mm", "xmm", "ymm", "zmm", "tmm", "cr", "dr", "db", "bnd"];

/// `mips_cpu` is for MIPS only, where the assembler otherwise assumes the first CPU ever made.
pub fn adapt(assembly: &str, mips_cpu: Option<&str>) -> String {
    // DWARF 5 starts with file 0, and GNU as then takes a folder beside a file's name.
    let takes_folders = assembly.contains("\n\t.file\t0 ");
    let mut adapted = mips_cpu.map(|cpu| format!("\t.module\tarch={cpu}\n")).unwrap_or_default();
    for line in assembly.lines() {
        let changed = with_whole_extensions(line).or_else(|| with_one_path(line).filter(|_| !takes_folders));
        adapted.extend([changed.as_deref().unwrap_or(line), "\n"]);
    }
    adapted
}

/// Makes `.file 1 "folder/name"` of `.file 1 "folder" "name"`.
fn with_one_path(line: &str) -> Option<String> {
    let (number, strings) = line.strip_prefix("\t.file\t")?.split_once(" \"")?;
    number.parse::<u32>().ok()?;
    let (folder, rest) = strings.split_at(closing_quote(strings)?);
    let name = rest.strip_prefix("\" \"")?;
    let start = if name.starts_with('/') { String::new() } else { format!("{folder}/") };
    Some(format!("\t.file\t{number} \"{start}{name}"))
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    text.bytes().position(|byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    })
}

/// Drops from `.attribute 5, "rv64i2p1_a2p1_zaamo1p0"` the extensions that others imply.
fn with_whole_extensions(line: &str) -> Option<String> {
    fn name(extension: &str) -> &str {
        extension.split(|character: char| character.is_ascii_digit()).next().unwrap_or_default()
    }
    let (list, comment) = line.strip_prefix("\t.attribute\t5, \"")?.split_once('"')?;
    let has = |wanted| list.split('_').any(|extension| name(extension) == wanted);
    let is_implied =
        |extension| SPLIT_EXTENSIONS.iter().any(|&(part, whole)| name(extension) == part && has(whole));
    let kept: Vec<_> = list.split('_').filter(|extension| !is_implied(extension)).collect();
    Some(format!("\t.attribute\t5, \"{}\"{comment}", kept.join("_")))
}

/// In Intel's syntax nothing marks a register, so an array named `dx` would be read as one.
pub fn rename_intel_words(module: &Module<'_>) {
    for symbol in
        module.get_globals().chain(module.get_functions().map(|function| function.as_global_value()))
    {
        let name = symbol.get_name().to_string_lossy().into_owned();
        if symbol.get_linkage() == Linkage::Internal && is_intel_word(&name.to_ascii_lowercase()) {
            symbol.set_name(&format!("{name}.user"));
        }
    }
}

fn is_intel_word(name: &str) -> bool {
    let is_number = |text: &str| text.trim_end_matches(['b', 'w', 'd']).parse::<u8>().is_ok();
    INTEL_WORDS.split_whitespace().any(|word| word == name)
        || INTEL_REGISTER_FILES.iter().any(|file| name.strip_prefix(file).is_some_and(is_number))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_joins_its_file_whatever_they_hold() {
        assert_eq!(adapt("\t.file\t1 \"/a\\\" \\\\\" \"b.cm\"", None), "\t.file\t1 \"/a\\\" \\\\/b.cm\"\n");
        assert_eq!(adapt("\t.file\t1 \"/a\" \"/b.cm\"", None), "\t.file\t1 \"/b.cm\"\n");
        assert_eq!(adapt("\t.file\t\"1 \\\" \\\"\"", None), "\t.file\t\"1 \\\" \\\"\"\n");
    }
}
