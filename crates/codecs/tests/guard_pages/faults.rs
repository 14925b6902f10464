//! That the guards are there: without them the other tests would pass whatever happened.

use crate::allocator::Edge;
use crate::guarded;

/// Whether `access` kills a child process with a memory fault.
fn faults(access: impl FnOnce()) -> bool {
    // SAFETY: the child makes only system calls and the access, so it needs no lock that
    // another thread may have held. It has a copy of the memory, and never returns.
    let status = unsafe {
        let child = libc::fork();
        if child == 0 {
            // No core file, and no word from an emulator.
            libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
            libc::close(libc::STDERR_FILENO);
            access();
            libc::_exit(0);
        }
        let mut status = 0;
        assert!(child > 0 && libc::waitpid(child, &mut status, 0) == child);
        status
    };
    libc::WIFSIGNALED(status) && [libc::SIGSEGV, libc::SIGBUS].contains(&libc::WTERMSIG(status))
}

#[test]
fn one_byte_out_is_fatal_and_one_byte_in_is_not() {
    // The second buffer of 72 bytes gets a mapping that was used before.
    for len in [1, 72, 72, 4096, 5000, (2 << 20) + 1] {
        for edge in Edge::BOTH {
            edge.guard();
            let mut buffer = guarded(&vec![0u8; len]);
            let (inside, outside) = match edge {
                Edge::Start => (0, -1),
                Edge::End => (len as isize - 1, len as isize),
            };
            for (offset, is_fatal) in [(inside, false), (outside, true)] {
                let byte = buffer.as_mut_ptr().wrapping_offset(offset);
                // SAFETY: the byte is the buffer's, or the access ends the child that makes it.
                let verdicts = unsafe {
                    [faults(|| _ = byte.read_volatile()), faults(|| byte.write_volatile(1))]
                };
                assert_eq!(verdicts, [is_fatal; 2], "byte {offset} of {len}");
            }
        }
    }
}
