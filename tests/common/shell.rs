//! Runs shell commands as a user would, in a scratch directory, with `alltrees` on the path.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_alltrees");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Shell {
    dir: tempfile::TempDir,
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Shell {
    pub fn new() -> Self {
        Self { dir: tempfile::tempdir().unwrap() }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    /// `$ROOT` is the project's directory. Pipelines fail if any part does.
    pub fn command(&self, script: &str) -> Command {
        let path = format!(
            "{}:{}",
            Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        // Tests started in the background, or by nohup, inherit these signals ignored.
        let mut command = Command::new("env");
        command
            .args(["--default-signal=HUP,INT,TERM", "bash"])
            .args(["-e", "-o", "pipefail", "-c", script])
            .env("PATH", path)
            .env("ROOT", ROOT)
            .env("LC_ALL", "C");
        command.current_dir(self.dir.path()).stdin(Stdio::null());
        command
    }

    /// Whether a run lasts until its warning of a long enumeration depends on the machine, so that is left out.
    pub fn run(&self, script: &str) -> Ran {
        let output = self.command(script).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let is_forecast =
            |line: &&str| line.starts_with("alltrees: warning: enumerating will take");
        let err =
            text(&output.stderr).split_inclusive('\n').filter(|line| !is_forecast(line)).collect();
        Ran { status: output.status.code(), out: text(&output.stdout), err }
    }

    /// The standard output of a script that succeeds.
    #[track_caller]
    pub fn out(&self, script: &str) -> String {
        let ran = self.run(script);
        assert_eq!(ran.status, Some(0), "{script}\n{}\n{}", ran.out, ran.err);
        ran.out
    }

    /// The same, if it also says nothing on standard error.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let ran = self.run(script);
        assert_eq!((ran.status, ran.err.as_str()), (Some(0), ""), "{script}\n{}", ran.out);
        ran.out
    }

    pub fn json(&self, script: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(script).out).unwrap()
    }

    /// Checks for one line of complaint that has `cause` in it. Returns the standard output.
    #[track_caller]
    pub fn fails(&self, script: &str, status: i32, cause: &str) -> String {
        let ran = self.run(script);
        assert_eq!(ran.status, Some(status), "{script}\n{ran:?}");
        assert!(ran.err.contains(cause) && ran.err.lines().count() == 1, "{script}\n{ran:?}");
        ran.out
    }

    /// The names in a directory, hidden ones too, sorted.
    pub fn names(&self, dir: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(dir)).into_iter().flatten();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}
