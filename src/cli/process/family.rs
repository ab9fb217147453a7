//! A child process and all that it starts, which must not outlive netknit even if that is killed.

use std::io::{self, Read, Write};
use std::process::{Child, Command, Stdio};

/// Kills them all when it is dropped, or when this process ends in any way.
pub struct Family {
    /// A shell that waits for the end of its input, which comes with ours, and then does the killing.
    #[cfg(unix)]
    guard: Child,
    /// Closing this wakes whoever waits on the child's pipes.
    #[cfg(unix)]
    _alive: io::PipeWriter,
    /// Windows ends a job's processes when its last handle is closed. None can leave it.
    #[cfg(windows)]
    _job: win32job::Job,
}

/// The first of a family. No read or write waits beyond the family's end.
pub struct Started {
    pub child: Child,
    pub input: Box<dyn Write + Send>,
    pub output: Box<dyn Read>,
}

fn spawn(command: &mut Command) -> io::Result<(Child, std::process::ChildStdin, std::process::ChildStdout)> {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
    Ok((child, input, output))
}

/// Most of a family share a process group. But `timeout`, `setsid` and a daemon leave it, so the guard also
/// looks for a variable, `$1`, which each has inherited. It looks twice, as one may just be starting another.
#[cfg(unix)]
const GUARD: &str = r#"
read group || exit
read end
kill -s KILL -- "-$group"
for look in 1 2; do
  if [ -d /proc/self ]; then
    members=$(grep -ls -F -e "$1;" /proc/[0-9]*/environ | cut -d / -f 3)
  else
    members=$(ps -A -E -ww -o pid= -o command= | grep -e "$1[;]" | awk '{ print $1 }')
  fi
  [ -n "$members" ] || exit
  kill -s KILL $members
done"#;

#[cfg(unix)]
impl Family {
    pub fn start(command: &mut Command) -> io::Result<(Self, Started)> {
        use std::hash::{BuildHasher, RandomState};
        use std::os::unix::process::CommandExt;

        use super::pipe::Pipe;

        let name = format!("{:016x}", RandomState::new().hash_one(std::process::id()));
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", GUARD, "guard", &name]).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let (ended, alive) = io::pipe()?;
        let family = Self { guard: shell.spawn()?, _alive: alive };

        let (child, input, output) =
            spawn(command.env("NETKNIT_FAMILY", format!("{name};")).process_group(0))?;
        if let Some(mut to_guard) = family.guard.stdin.as_ref() {
            writeln!(to_guard, "{}", child.id())?;
        }
        let input = Box::new(Pipe { end: input, family_has_ended: ended.try_clone()? });
        let output = Box::new(Pipe { end: output, family_has_ended: ended });
        Ok((family, Started { child, input, output }))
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
    pub fn start(command: &mut Command) -> io::Result<(Self, Started)> {
        use std::os::windows::io::AsRawHandle;

        let mut limits = win32job::ExtendedLimitInfo::new();
        let job = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())?;
        let (child, input, output) = spawn(command)?;
        job.assign_process(child.as_raw_handle() as isize)?;
        Ok((Self { _job: job }, Started { child, input: Box::new(input), output: Box::new(output) }))
    }
}
