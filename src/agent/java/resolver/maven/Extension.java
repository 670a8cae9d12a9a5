package callstar.resolver;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.inject.Inject;
import javax.inject.Named;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.DefaultDependencyResolutionRequest;
import org.apache.maven.project.DependencyResolutionException;
import org.apache.maven.project.DependencyResolutionRequest;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.impl.RemoteRepositoryManager;
import org.eclipse.aether.util.artifact.ArtifactIdUtils;
import org.eclipse.aether.util.filter.ScopeDependencyFilter;

/**
 * Runs inside the user's Maven, so that mirrors, credentials, proxies and offline mode are Maven's
 * own. It lists the libraries in the property callstar.artifacts, or else the class path of the
 * project that Maven has built. The folder callstar.folder gets the file "jars", or else "error".
 */
@Named("callstar")
public final class Extension extends AbstractMavenLifecycleParticipant {
    @Inject private RepositorySystem system;
    @Inject private RemoteRepositoryManager manager;
    @Inject private ProjectDependenciesResolver projects;

    @Override
    public void afterSessionEnd(MavenSession session) {
        if (session.getResult().hasExceptions()) {
            return;
        }
        try {
            boolean isProject = words(session, "artifacts").isEmpty();
            write(session, "jars", isProject ? listProject(session) : listLibraries(session));
        } catch (FetchException | DependencyResolutionException e) {
            write(session, "error", Collections.singleton(e.getMessage()));
        }
    }

    private Collection<String> listLibraries(MavenSession session) throws FetchException {
        Repositories repositories =
            new Repositories(system, manager, session.getRepositorySession(),
                session.getTopLevelProject().getRemoteProjectRepositories());
        Graph graph = new Graph(repositories, words(session, "platform").contains("android"));
        graph.resolve(words(session, "artifacts"), words(session, "excluded"));
        write(session, "omitted", graph.omitted());
        return graph.files();
    }

    /** A module comes before those that it depends on, so its choice of versions counts. */
    private Collection<String> listProject(MavenSession session)
        throws DependencyResolutionException {
        List<MavenProject> modules = new ArrayList<>(session.getProjects());
        Collections.reverse(modules);
        Map<String, String> files = new LinkedHashMap<>();
        for (MavenProject module : modules) {
            files.put(ArtifactIdUtils.toVersionlessId(
                          module.getGroupId(), module.getArtifactId(), "jar", ""),
                module.getBuild().getOutputDirectory());
        }
        for (MavenProject module : modules) {
            DependencyResolutionRequest request =
                new DefaultDependencyResolutionRequest(module, session.getRepositorySession())
                    .setResolutionFilter(new ScopeDependencyFilter("test"));
            for (Dependency dependency : projects.resolve(request).getResolvedDependencies()) {
                File file = dependency.getArtifact().getFile();
                if (file.isDirectory() || file.getName().matches(".*\\.[aj]ar")) {
                    files.putIfAbsent(
                        ArtifactIdUtils.toVersionlessId(dependency.getArtifact()), file.getPath());
                }
            }
        }
        return files.values();
    }

    private static List<String> words(MavenSession session, String name) {
        String value = session.getUserProperties().getProperty("callstar." + name, "");
        return value.isEmpty() ? Collections.emptyList() : Arrays.asList(value.split(","));
    }

    private static void write(MavenSession session, String name, Collection<String> items) {
        String folder = session.getUserProperties().getProperty("callstar.folder");
        try {
            Files.write(
                Paths.get(folder, name), String.join(":", items).getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new IllegalStateException("cannot write " + name + " in " + folder, e);
        }
    }
}
