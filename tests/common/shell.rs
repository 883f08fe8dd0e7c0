//! Runs shell commands as a user would, in a scratch directory, with `alltrees` on the path.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_alltrees");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Bash functions that interrupt a background job at a known point. A script starts with these to use them.
///
/// `stop_when PID CONDITION...` waits until the condition holds, and sends the job SIGTERM. It fails unless
/// the job was still running and ended by that signal. The conditions are:
/// - `has_saved_progress FILE`: the saved file covers at least one tree;
/// - `has_worked PID`: the job has used a tenth of a second of CPU time, far more than it takes to start.
pub const STOP_WHEN: &str = r#"
    has_saved_progress() { grep -qs '"next":"[1-9]' "$1"; }
    has_worked() { local stat; read -ra stat < "/proc/$1/stat" && ((stat[13] >= 10)); }
    stop_when() {
        local deadline=$((SECONDS + 60)) status=0
        until "${@:2}"; do
            kill -0 "$1" || return 1
            ((SECONDS < deadline)) || { kill -KILL "$1"; echo "never held: ${*:2}" >&2; return 1; }
            sleep 0.01
        done
        kill -TERM "$1"
        wait "$1" || status=$?
        ((status == 143)) || { echo "the job ended with status $status" >&2; return 1; }
    }
"#;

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
