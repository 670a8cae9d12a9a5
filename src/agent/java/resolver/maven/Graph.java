package callstar.resolver;

import java.io.File;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.maven.artifact.versioning.ComparableVersion;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.Exclusion;

/**
 * Chooses one version of each library, as Gradle does: the newest that anything asks for, even
 * where another asks for exactly an older one. Only a version that the user names always stands.
 */
final class Graph {
    /** One way in which a library is reached. */
    private static final class Use {
        Artifact artifact;
        Use parent;
        Set<String> excluded;
        Repositories repositories;
        boolean isPinned;
        Library library;
    }

    private final Repositories repositories;
    private final boolean forAndroid;
    private final Map<String, Library> libraries = new HashMap<>();
    private final Map<String, String> versions = new HashMap<>();
    private final Set<String> pinned = new HashSet<>();

    private final Map<String, Use> reached = new LinkedHashMap<>();
    private final Map<String, String> omitted = new LinkedHashMap<>();
    private final Deque<Use> queue = new ArrayDeque<>();
    private boolean hasChanged;

    Graph(Repositories repositories, boolean forAndroid) {
        this.repositories = repositories;
        this.forAndroid = forAndroid;
    }

    /** A newer version has other dependencies, so the walk is repeated until none is raised. */
    void resolve(List<String> artifacts, List<String> excluded) throws FetchException {
        do {
            hasChanged = false;
            reached.clear();
            omitted.clear();
            for (String artifact : artifacts) {
                Use use = enqueue(new DefaultArtifact(artifact), null);
                use.excluded.addAll(excluded);
                use.isPinned = true;
            }
            while (!queue.isEmpty()) {
                Use use = queue.remove();
                try {
                    visit(use);
                } catch (FetchException e) {
                    throw blame(use, e);
                }
            }
        } while (hasChanged);
    }

    /** The jars and aars, those nearest to what the user named first. */
    List<String> files() throws FetchException {
        List<String> files = new ArrayList<>();
        for (Use use : reached.values()) {
            try {
                File file = use.library.replacement != null
                    ? null
                    : use.library.fetch(use.artifact.getClassifier());
                if (file != null) {
                    files.add(file.getPath());
                }
            } catch (FetchException e) {
                throw blame(use, e);
            }
        }
        return files;
    }

    /**
     * The optional and provided dependencies that nothing brought in, as GROUP/ARTIFACT/VERSION.
     */
    Collection<String> omitted() {
        reached.values().forEach(use -> omitted.remove(key(use.artifact)));
        return omitted.values();
    }

    private Use enqueue(Artifact artifact, Use parent) {
        Use use = new Use();
        use.artifact = artifact;
        use.parent = parent;
        use.excluded = parent == null ? new HashSet<>() : new HashSet<>(parent.excluded);
        use.repositories = parent == null ? repositories : parent.library.repositories;
        queue.add(use);
        return use;
    }

    private void visit(Use use) throws FetchException {
        String key = key(use.artifact);
        if (use.isPinned && pinned.add(key)) {
            hasChanged |= versions.put(key, use.artifact.getVersion()) != null;
        } else if (!pinned.contains(key)) {
            raise(key, wantedVersion(use));
        }
        use.artifact = use.artifact.setVersion(versions.get(key));
        Use earlier = reached.get(key + ":" + use.artifact.getClassifier());
        // A dependency is left out only if every way to it excludes it.
        if (earlier != null && use.excluded.containsAll(earlier.excluded)) {
            return;
        } else if (earlier != null) {
            use.excluded.retainAll(earlier.excluded);
        }
        reached.put(key + ":" + use.artifact.getClassifier(), use);
        use.library = libraries.get(name(use.artifact));
        if (use.library == null) {
            use.library = new Library(use.artifact, use.repositories, forAndroid);
            libraries.put(name(use.artifact), use.library);
        }
        follow(use);
    }

    private void follow(Use use) {
        if (use.library.replacement != null) {
            enqueue(use.library.replacement, use).isPinned = use.isPinned;
            return;
        }
        use.library.constraints.forEach(other -> raise(key(other), other.getVersion()));
        for (Dependency dependency : use.library.dependencies) {
            Artifact artifact = dependency.getArtifact();
            String scope = dependency.getScope();
            if (!scope.matches("compile|runtime|provided|") || isExcluded(artifact, use.excluded)
                || !artifact.getExtension().matches("jar|aar|pom|bundle")) {
                continue;
            }
            if (dependency.isOptional() || scope.equals("provided")) {
                omitted.putIfAbsent(key(artifact), name(artifact).replace(':', '/'));
                continue;
            }
            Use next = enqueue(artifact, use);
            for (Exclusion exclusion : dependency.getExclusions()) {
                next.excluded.add(exclusion.getGroupId() + ":" + exclusion.getArtifactId());
            }
        }
    }

    private static String wantedVersion(Use use) throws FetchException {
        // Gradle lets "1.+" into a POM, which Maven writes as "[1.*]".
        String version = use.artifact.getVersion().replaceAll("^(.*\\.)\\+$", "[$1*]");
        if (version.matches("\\[[^,*]*\\]")) {
            return version.substring(1, version.length() - 1);
        }
        return version.matches("[\\[(].*")
            ? use.repositories.newest(use.artifact.setVersion(version))
            : version;
    }

    private void raise(String key, String version) {
        String known = versions.get(key);
        if (known == null
            || !pinned.contains(key)
                && new ComparableVersion(version).compareTo(new ComparableVersion(known)) > 0) {
            versions.put(key, version);
            hasChanged |= known != null;
        }
    }

    private static boolean isExcluded(Artifact artifact, Set<String> excluded) {
        return excluded.contains(key(artifact)) || excluded.contains("*:*")
            || excluded.contains(artifact.getGroupId() + ":*")
            || excluded.contains("*:" + artifact.getArtifactId());
    }

    private static FetchException blame(Use use, FetchException failure) {
        Set<String> chain = new LinkedHashSet<>();
        for (Use at = use; at != null; at = at.parent) {
            chain.add(name(at.artifact));
        }
        return new FetchException(String.join(", a dependency of ", chain) + ":\n  "
                + failure.getMessage().trim().replace("\n", "\n  "),
            false);
    }

    private static String key(Artifact artifact) {
        return artifact.getGroupId() + ":" + artifact.getArtifactId();
    }

    private static String name(Artifact artifact) {
        return key(artifact) + ":" + artifact.getVersion();
    }
}
