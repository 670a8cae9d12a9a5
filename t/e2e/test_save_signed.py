"""A save in a repository that signs its commits, with a real key."""

import shutil
import subprocess

import pytest
from test_repository import git, home  # noqa: F401 (home is a fixture)
from test_save_like_git import begin, save


@pytest.mark.skipif(not shutil.which("ssh-keygen"), reason="ssh-keygen is not installed")
def test_git_verifies_the_signature_of_a_save(tmp_path):
    folder, key, signers = begin(tmp_path), tmp_path / "key", tmp_path / "signers"
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key], check=True)
    signers.write_text("* " + key.with_suffix(".pub").read_text())
    git(folder, "config", "commit.gpgSign", "true")
    git(folder, "config", "gpg.format", "ssh")
    git(folder, "config", "gpg.ssh.allowedSignersFile", str(signers))
    git(folder, "config", "user.signingKey", str(tmp_path / "missing"))
    assert "Nothing was committed" in save(folder, status=2, env={"SSH_AUTH_SOCK": ""})

    git(folder, "config", "user.signingKey", str(key))
    assert "Saved as commit" in save(folder, env={"SSH_AUTH_SOCK": ""})
    assert git(folder, "log", "--format=%G?").split() == ["G", "N"]  # good, and then none
