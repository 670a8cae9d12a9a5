package callstar.resolver;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.resolution.ArtifactDescriptorResult;
import org.eclipse.aether.resolution.ArtifactResult;

/** One version of a library, as its POM and its Gradle module metadata describe it. */
final class Library {
    private static final Pattern PACKAGING = Pattern.compile("<packaging>\\s*(\\w+)");
    private static final String HAS_MODULE = "published-with-gradle-metadata";

    final List<Dependency> dependencies = new ArrayList<>();
    /** The oldest versions of other libraries that this one works with, if they are there. */
    final List<Artifact> constraints = new ArrayList<>();
    /** The library that is to be used in this one's place, or null. */
    Artifact replacement;
    /** Where it and its dependencies are looked for. */
    Repositories repositories;

    private final Artifact name;
    private String packaging = "jar";

    Library(Artifact name, Repositories repositories, boolean forAndroid) throws FetchException {
        this.name = name;
        this.repositories = repositories;
        try {
            ArtifactResult pom = repositories.fetch(file("", "pom"));
            String text = read(pom);
            Matcher matcher = PACKAGING.matcher(text);
            packaging = matcher.find() ? matcher.group(1) : packaging;
            readPom();
            if (text.contains(HAS_MODULE)) {
                readModule(repositories.fetchBeside(file("", "module"), pom), forAndroid);
            }
        } catch (FetchException e) {
            // A jar may be published without a POM, and a mirror may lack the module metadata.
            if (!e.isAbsent) {
                throw e;
            }
        }
    }

    private Artifact file(String classifier, String extension) {
        return new DefaultArtifact(
            name.getGroupId(), name.getArtifactId(), classifier, extension, name.getVersion());
    }

    private static String read(ArtifactResult result) throws FetchException {
        File file = result.getArtifact().getFile();
        try {
            return new String(Files.readAllBytes(file.toPath()), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new FetchException("Cannot read " + file + ": " + e, false);
        }
    }

    private void readPom() throws FetchException {
        ArtifactDescriptorResult pom = repositories.describe(file("", "jar"));
        if (!pom.getRelocations().isEmpty()) {
            replacement = pom.getArtifact();
        }
        dependencies.addAll(pom.getDependencies());
        repositories = repositories.with(pom.getRepositories());
    }

    private void readModule(ArtifactResult file, boolean forAndroid) throws FetchException {
        try {
            GradleModule module = new GradleModule(read(file), forAndroid);
            replacement = replacement != null ? replacement : module.availableAt();
            constraints.addAll(module.constraints());
        } catch (IllegalArgumentException e) {
            throw new FetchException(file.getArtifact().getFile() + " is damaged (" + e.getMessage()
                    + "); delete it, and it is fetched again",
                false);
        }
    }

    /**
     * The jar or aar, or null for a library that only gathers others. Those who depend on an aar
     * often do not say that it is one, so its own packaging decides what is tried first.
     */
    File fetch(String classifier) throws FetchException {
        boolean isAar = packaging.equals("aar");
        FetchException first = null;
        for (String extension : new String[] {isAar ? "aar" : "jar", isAar ? "jar" : "aar"}) {
            try {
                return repositories.fetchArchive(file(classifier, extension));
            } catch (FetchException e) {
                first = first != null ? first : e;
                if (!e.isAbsent) {
                    throw e;
                }
            }
        }
        if (packaging.equals("pom")) {
            return null;
        }
        throw first;
    }
}
