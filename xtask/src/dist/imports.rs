//! Keeps out of an archive any Windows file that needs a DLL which Windows lacks.

use anyhow::{Result, ensure};
use goblin::pe::PE;

/// Libraries that every Windows 10 has. The runtimes of MinGW and Visual C++ are not among them.
const IN_WINDOWS: &str = "advapi32 avrt bcrypt bcryptprimitives combase dwmapi gdi32 imm32 \
    iphlpapi kernel32 mmdevapi msvcrt ntdll ole32 oleaut32 opengl32 pdh powrprof propsys psapi \
    rpcrt4 shcore shell32 shlwapi user32 userenv uxtheme winmm ws2_32";
/// Windows resolves names that start so by itself.
const API_SET: &str = "api-ms-win-";

/// `file` is a program or a DLL.
pub fn check(file: &[u8]) -> Result<()> {
    let mut libraries = PE::parse(file)?.libraries;
    libraries.retain(|library| !is_in_windows(library));
    ensure!(libraries.is_empty(), "Windows is not known to have {}", libraries.join(", "));
    Ok(())
}

fn is_in_windows(library: &str) -> bool {
    let library = library.to_lowercase();
    let name = library.trim_end_matches(".dll");
    name.starts_with(API_SET) || IN_WINDOWS.split(' ').any(|known| known == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runtime_of_a_compiler_is_no_part_of_windows() {
        let runtimes = ["libgcc_s_seh-1.dll", "libwinpthread-1.dll", "VCRUNTIME140.dll"];
        assert_eq!(runtimes.map(is_in_windows), [false; 3]);
        assert!(is_in_windows("KERNEL32.dll") && is_in_windows("api-ms-win-core-synch-l1-2-0.dll"));
    }
}
