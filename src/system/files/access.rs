//! Keeping a file's owner, group and permissions when it is replaced.

use std::fs::File;
use std::io;
use std::path::Path;

use super::Partial;

/// What would happen if a partial file took the place of an old file.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(unix), allow(dead_code))]
pub(crate) enum Replacement {
    Safe,
    /// The old file's owner or group would lose some access.
    LosesAccess,
    /// The rename would fail.
    Impossible,
}

impl Partial {
    /// Copies the owner, group and permissions of `old`, whose name is `target`, as far as the system
    /// allows.
    #[cfg(unix)]
    pub fn copy_access_from(&self, old: &File, target: &Path) -> io::Result<Replacement> {
        use std::os::unix::fs::{MetadataExt, fchown};
        const STICKY: u32 = 0o1000;

        let (new, before) = (self.file(), old.metadata()?);
        // Errors are ignored, since the metadata below shows what was set. Only root can give a file away,
        // but any member can set a group.
        let _ = fchown(new, None, Some(before.gid()));
        let _ = new.set_permissions(before.permissions());
        let has_access_list = copy_access_list(old, new);
        let _ = fchown(new, Some(before.uid()), None);
        let (now, directory) = (new.metadata()?, super::directory_of(target).metadata()?);

        let [owner, group, others] = [6, 3, 0].map(|shift| before.mode() >> shift & 0o6);
        let owner_changes = now.uid() != before.uid();
        let is_sticky_and_foreign = directory.mode() & STICKY != 0 && directory.uid() != now.uid();
        // The old owner is taken to be in the group. With an access list, the group's bits are only a mask.
        let owner_loses = owner_changes && (owner & !group != 0 || has_access_list);
        let group_changes = now.gid() != before.gid() && group != others;
        Ok(if owner_changes && is_sticky_and_foreign || is_mounted(old) {
            Replacement::Impossible
        } else if owner_loses || group_changes {
            Replacement::LosesAccess
        } else {
            Replacement::Safe
        })
    }

    #[cfg(not(unix))]
    pub fn copy_access_from(&self, _: &File, _: &Path) -> io::Result<Replacement> {
        Ok(Replacement::Safe)
    }
}

/// Copies the access list. Returns whether `old` had one.
#[cfg(target_os = "linux")]
fn copy_access_list(old: &File, new: &File) -> bool {
    use rustix::fs::{XattrFlags, fgetxattr, fsetxattr};
    const NAME: &str = "system.posix_acl_access";
    let mut list = vec![0; 1 << 16];
    let copy = fgetxattr(old, NAME, &mut list[..]);
    copy.map(|length| fsetxattr(new, NAME, &list[..length], XattrFlags::empty())).is_ok()
}

/// Whether `file` is a mount point, as a single file that is bound into a container is.
#[cfg(target_os = "linux")]
fn is_mounted(file: &File) -> bool {
    use rustix::fs::{AtFlags, StatxAttributes, StatxFlags, statx};
    statx(file, "", AtFlags::EMPTY_PATH, StatxFlags::empty())
        .is_ok_and(|file| file.stx_attributes.contains(StatxAttributes::MOUNT_ROOT))
}

#[cfg(all(unix, not(target_os = "linux")))]
fn copy_access_list(_: &File, _: &File) -> bool {
    false
}

#[cfg(all(unix, not(target_os = "linux")))]
fn is_mounted(_: &File) -> bool {
    false
}
