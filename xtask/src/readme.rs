//! The README's table and picture, which are the command's own output.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::workspace_root;

const START: &str = "<!-- `cargo xtask readme` writes from here -->\n";
const END: &str = "<!-- to here -->\n";

const TABLE: &str = "explain arith abb --weights a=0.7,b=0.2,c=0.1";
const PICTURE: &str = "explain huffman abracadabra --svg";
const PICTURE_PATH: &str = "docs/huffman.svg";

/// The files that are not as they should be, each with its right contents.
///
/// # Errors
/// If the command fails, or the README is unreadable or has lost its marks.
pub fn stale_files() -> Result<Vec<(PathBuf, String)>> {
    let root = workspace_root();
    let readme = fs::read_to_string(root.join("README.md")).context("cannot read README.md")?;
    let part = format!(
        "```console\n$ codecs {TABLE}\n{}```\n\n`codecs {PICTURE} tree.svg` draws this:\n\n\
         ![Huffman's tree for abracadabra]({PICTURE_PATH})\n",
        codecs(TABLE)?
    );
    let files =
        [("README.md", spliced(&readme, &part)?), (PICTURE_PATH, codecs(&format!("{PICTURE} -"))?)];
    let files = files.into_iter().map(|(path, contents)| (root.join(path), contents));
    Ok(files
        .filter(|(path, contents)| fs::read_to_string(path).ok().as_ref() != Some(contents))
        .collect())
}

fn spliced(readme: &str, part: &str) -> Result<String> {
    let lacks = |mark: &str| format!("README.md lacks the line {}", mark.trim_end());
    let (before, rest) = readme.split_once(START).with_context(|| lacks(START))?;
    let (_, after) = rest.split_once(END).with_context(|| lacks(END))?;
    Ok([before, START, part, END, after].concat())
}

fn codecs(arguments: &str) -> Result<String> {
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .current_dir(workspace_root())
        .args(["run", "--quiet", "--bin", "codecs", "--"])
        .args(arguments.split(' '))
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo")?;
    ensure!(output.status.success(), "`codecs {arguments}` failed");
    Ok(String::from_utf8(output.stdout)?)
}
