//! Names the conditions under which the x86 and the NEON kernels are built.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(x86_simd, neon_simd)");
    if var("CARGO_FEATURE_SIMD").is_err() {
        return;
    }
    // Targets for operating system kernels and firmware turn vector registers off.
    if target_has("ARCH", "x86_64") && target_has("FEATURE", "sse2") {
        println!("cargo::rustc-cfg=x86_simd");
    }
    if target_has("ARCH", "aarch64")
        && target_has("FEATURE", "neon")
        && target_has("ENDIAN", "little")
    {
        println!("cargo::rustc-cfg=neon_simd");
    }
}

fn target_has(key: &str, value: &str) -> bool {
    var(format!("CARGO_CFG_TARGET_{key}")).is_ok_and(|all| all.split(',').any(|one| one == value))
}
