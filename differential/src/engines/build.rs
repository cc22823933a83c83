//! Building a driver on first use, into the user's cache folder.

use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;

use tempfile::TempDir;

use super::{Installed, Invocation};
use crate::{Error, interrupted};

pub(super) fn prepare(driver: &Installed) -> Result<Invocation, Error> {
    let engine = driver.name.to_owned();
    let unless_interrupted = |error| if interrupted() { Error::Interrupted } else { error };
    let toolchain = shell(driver.probe, None).map_err(|_| {
        unless_interrupted(Error::NotInstalled {
            engine: engine.clone(),
            hint: driver.hint.to_owned(),
        })
    })?;
    let mut hasher = DefaultHasher::new();
    (driver.sources, driver.build, toolchain).hash(&mut hasher);
    let (folder, scratch) = built(driver, hasher.finish()).map_err(|cause| {
        let cause = format!("its driver could not be built: {cause}");
        unless_interrupted(Error::CannotStart { engine, cause })
    })?;
    let word = |word: &&str| match word.strip_prefix('@') {
        Some(rest) => OsString::from_iter([folder.as_os_str(), rest.as_ref()]),
        None => word.into(),
    };
    Ok(Invocation { words: driver.run.iter().map(word).collect(), _scratch: scratch.map(Arc::new) })
}

/// The folder of the built driver. Where the cache cannot be written, it is a temporary one.
fn built(driver: &Installed, key: u64) -> Result<(PathBuf, Option<TempDir>), String> {
    let cache = dirs::cache_dir().map(|cache| cache.join("rexamine"));
    let target = cache.as_ref().map(|cache| cache.join(format!("driver-{key:016x}")));
    if let Some(target) = target.clone().filter(|target| target.is_dir()) {
        return Ok((target, None));
    }
    let scratch = cache
        .and_then(|cache| {
            std::fs::create_dir_all(&cache).and_then(|()| TempDir::new_in(&cache)).ok()
        })
        .map_or_else(TempDir::new, Ok)
        .map_err(|error| error.to_string())?;
    for (name, text) in driver.sources {
        std::fs::write(scratch.path().join(name), text).map_err(|error| error.to_string())?;
    }
    shell(driver.build, Some(scratch.path()))?;
    // The rename publishes the driver whole. If another run was faster, its copy is as good.
    match target.filter(|target| std::fs::rename(scratch.path(), target).is_ok() || target.is_dir())
    {
        Some(target) => Ok((target, None)),
        None => Ok((scratch.path().to_owned(), Some(scratch))),
    }
}

/// The output of a command that succeeded, or the complaint of one that did not.
fn shell(script: &str, folder: Option<&Path>) -> Result<Vec<u8>, String> {
    let mut command = Command::new("sh");
    command.args(["-c", script]).stdin(Stdio::null());
    if let Some(folder) = folder {
        command.current_dir(folder);
    }
    let output = command.output().map_err(|error| error.to_string())?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    Err(String::from_utf8_lossy(&[output.stderr, output.stdout].concat()).trim().to_owned())
}
