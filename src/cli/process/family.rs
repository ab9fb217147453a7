//! A child process and all that it starts, which must not outlive netknit even if that is killed.

use std::io;
use std::process::{Child, Command};

/// Kills them all when it is dropped, or when this process ends in any way.
pub struct Family {
    /// A shell that waits for the end of its input, which comes with ours, and then kills the child's group.
    #[cfg(unix)]
    guard: Child,
    /// Windows ends a job's processes when its last handle is closed.
    #[cfg(windows)]
    _job: win32job::Job,
}

#[cfg(unix)]
impl Family {
    pub fn start(command: &mut Command) -> io::Result<(Self, Child)> {
        use std::io::Write;
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", r#"read group && { read end; kill -s KILL -- "-$group"; }"#]);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let family = Self { guard: shell.process_group(0).spawn()? };
        let child = command.process_group(0).spawn()?;
        if let Some(mut input) = family.guard.stdin.as_ref() {
            writeln!(input, "{}", child.id())?;
        }
        Ok((family, child))
    }
}

#[cfg(unix)]
impl Drop for Family {
    fn drop(&mut self) {
        // Waiting closes its input first.
        let _ = self.guard.wait();
    }
}

#[cfg(windows)]
impl Family {
    pub fn start(command: &mut Command) -> io::Result<(Self, Child)> {
        use std::os::windows::io::AsRawHandle;

        let mut limits = win32job::ExtendedLimitInfo::new();
        let job = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())?;
        let child = command.spawn()?;
        job.assign_process(child.as_raw_handle() as isize)?;
        Ok((Self { _job: job }, child))
    }
}
