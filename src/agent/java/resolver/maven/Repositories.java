package callstar.resolver;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.impl.RemoteRepositoryManager;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.resolution.ArtifactDescriptorException;
import org.eclipse.aether.resolution.ArtifactDescriptorRequest;
import org.eclipse.aether.resolution.ArtifactDescriptorResult;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.eclipse.aether.resolution.ArtifactResult;
import org.eclipse.aether.resolution.VersionRangeRequest;
import org.eclipse.aether.resolution.VersionRangeResolutionException;
import org.eclipse.aether.resolution.VersionRangeResult;
import org.eclipse.aether.transfer.ArtifactNotFoundException;

/** Fetches single files from a list of repositories, with Maven's settings. */
final class Repositories {
    /** Google's repository is asked last, and hears only of the groups that it publishes. */
    private static final Pattern GOOGLE_GROUPS =
        Pattern.compile("(androidx|android\\.arch|com\\.android|org\\.chromium\\.net"
            + "|com\\.google\\.(android|ar|firebase|gms|mlkit|oboe|testing\\.platform))(\\..*)?");
    private static final RemoteRepository GOOGLE =
        new RemoteRepository.Builder("google", "default", "https://dl.google.com/dl/android/maven2")
            .build();

    /** Of a larger archive only the index is checked, since reading it all takes seconds. */
    private static final long MOST_CHECKED_BYTES = 32 << 20;

    private final RepositorySystem system;
    private final RemoteRepositoryManager manager;
    private final RepositorySystemSession session;
    private final List<RemoteRepository> remotes;

    Repositories(RepositorySystem system, RemoteRepositoryManager manager,
        RepositorySystemSession session, List<RemoteRepository> remotes) {
        this.system = system;
        this.manager = manager;
        this.session = session;
        this.remotes = remotes;
    }

    /** These and more, to which the user's mirrors, credentials and proxies are applied. */
    Repositories with(List<RemoteRepository> more) {
        return new Repositories(
            system, manager, session, manager.aggregateRepositories(session, remotes, more, true));
    }

    private List<RemoteRepository> remotesFor(Artifact artifact) {
        boolean isGoogles = GOOGLE_GROUPS.matcher(artifact.getGroupId()).matches();
        return isGoogles ? with(Collections.singletonList(GOOGLE)).remotes : remotes;
    }

    ArtifactResult fetch(Artifact artifact) throws FetchException {
        return fetch(artifact, remotesFor(artifact));
    }

    /** Asks only the repository that an earlier file came from. */
    ArtifactResult fetchBeside(Artifact artifact, ArtifactResult earlier) throws FetchException {
        return fetch(artifact,
            earlier.getRepository() instanceof RemoteRepository
                ? Collections.singletonList((RemoteRepository) earlier.getRepository())
                : Collections.emptyList());
    }

    private ArtifactResult fetch(Artifact artifact, List<RemoteRepository> from)
        throws FetchException {
        try {
            return system.resolveArtifact(session, new ArtifactRequest(artifact, from, null));
        } catch (ArtifactResolutionException e) {
            List<Exception> failures = e.getResult().getExceptions();
            throw new FetchException(FetchException.describe(failures),
                failures.stream().allMatch(ArtifactNotFoundException.class ::isInstance));
        }
    }

    /** Fetches a jar or an aar, and fetches it again if the local copy is damaged. */
    File fetchArchive(Artifact artifact) throws FetchException {
        File file = fetch(artifact).getArtifact().getFile();
        if (isWhole(file)) {
            return file;
        }
        if (!session.isOffline() && file.delete()) {
            file = fetch(artifact).getArtifact().getFile();
        }
        if (!isWhole(file)) {
            throw new FetchException(file + " is damaged, and "
                    + (session.isOffline() ? "Maven is offline" : "no whole copy can be had"),
                false);
        }
        return file;
    }

    private static boolean isWhole(File file) {
        try (ZipFile zip = new ZipFile(file)) {
            if (file.length() > MOST_CHECKED_BYTES) {
                return true;
            }
            byte[] bytes = new byte[1 << 16];
            for (ZipEntry entry : Collections.list(zip.entries())) {
                CRC32 sum = new CRC32();
                try (InputStream in = zip.getInputStream(entry)) {
                    for (int count; (count = in.read(bytes)) > 0;) {
                        sum.update(bytes, 0, count);
                    }
                }
                if (sum.getValue() != entry.getCrc()) {
                    return false;
                }
            }
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    /** The POM, with its parents and properties worked in. */
    ArtifactDescriptorResult describe(Artifact artifact) throws FetchException {
        try {
            return system.readArtifactDescriptor(
                session, new ArtifactDescriptorRequest(artifact, remotesFor(artifact), null));
        } catch (ArtifactDescriptorException e) {
            throw new FetchException(FetchException.describe(e.getResult().getExceptions()), false);
        }
    }

    /** The newest published version in the artifact's range. */
    String newest(Artifact range) throws FetchException {
        try {
            VersionRangeResult result = system.resolveVersionRange(
                session, new VersionRangeRequest(range, remotesFor(range), null));
            if (result.getHighestVersion() == null) {
                throw new FetchException("No version is in that range.\n"
                        + FetchException.describe(result.getExceptions()),
                    false);
            }
            return result.getHighestVersion().toString();
        } catch (VersionRangeResolutionException e) {
            throw new FetchException(FetchException.describe(Collections.singletonList(e)), false);
        }
    }
}
