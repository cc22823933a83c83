//! What a new user waits for, on two cores. Each build starts from nothing but the downloaded crates.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::command::{self, on_cores};
use crate::measure::print_header;

pub fn run() -> Result<()> {
    let (root, user) = (command::root(), tempfile::tempdir()?);
    write_dependent(user.path(), &root)?;
    print_header(&["Command", "Seconds", "Processor seconds"]);
    let builds: [(&Path, &[(&str, &str)]); 3] = [
        (&root, &[("The README's first command, compiling", "run --release -- --version")]),
        (user.path(), &[("`rexamine-oracle` as a dev-dependency", "test --no-run")]),
        (&root, &[("`cargo test`, compiling", "test --no-run"), ("`cargo test`, running", "test")]),
    ];
    for (number, (folder, steps)) in builds.into_iter().enumerate() {
        // It is left in place, so that a step that fails can be looked into.
        let target = root.join(format!("target/first-build-{number}"));
        if target.exists() {
            std::fs::remove_dir_all(&target)?;
        }
        for (name, arguments) in steps {
            let mut cargo = on_cores(2, "cargo");
            cargo.arg("--quiet").args(arguments.split(' ')).current_dir(folder);
            let finished = command::run(cargo.env("CARGO_TARGET_DIR", &target))?;
            ensure!(finished.is_success, "cargo {arguments} failed:\n{}", finished.output);
            let processor: f64 = finished.processor.iter().sum();
            println!("| {name} | {:.0} | {processor:.0} |", finished.seconds);
        }
    }
    Ok(())
}

/// An empty crate that tests with the oracle, at the workspace's versions of all other crates.
fn write_dependent(folder: &Path, root: &Path) -> Result<()> {
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n\
         [dev-dependencies]\nrexamine-oracle.path = '{}'\n",
        root.join("oracle").display()
    );
    std::fs::write(folder.join("Cargo.toml"), manifest)?;
    std::fs::write(folder.join("lib.rs"), "")?;
    std::fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    Ok(())
}
