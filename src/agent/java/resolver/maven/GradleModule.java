package callstar.resolver;

import java.util.ArrayList;
import java.util.List;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;

/** What a .module file says, and a POM cannot, about the variant that runs on a JVM or Android. */
final class GradleModule {
    private Json variant = Json.NOTHING;

    /** Throws IllegalArgumentException if the text is no JSON. */
    GradleModule(String text, boolean forAndroid) {
        int best = 0;
        for (Json candidate : Json.parse(text).get("variants").items()) {
            int rank = rank(candidate.get("attributes"), forAndroid);
            if (rank > best) {
                best = rank;
                variant = candidate;
            }
        }
    }

    /** Higher is better, and 0 is of no use. */
    private static int rank(Json attributes, boolean forAndroid) {
        String platform = attributes.get("org.jetbrains.kotlin.platform.type").text();
        if (!attributes.get("org.gradle.usage").text().startsWith("java-runtime")
            || !attributes.get("org.gradle.category").text().matches("library|")
            || !platform.matches("jvm|androidJvm|")) {
            return 0;
        }
        boolean isAndroid = platform.equals("androidJvm")
            || attributes.get("org.gradle.jvm.environment").text().equals("android");
        boolean isDebug =
            attributes.get("com.android.build.api.attributes.BuildTypeAttr").text().equals("debug");
        return (isAndroid == forAndroid ? 4 : 2) - (isDebug ? 1 : 0);
    }

    /** The library that holds the variant, as okhttp-jvm does for okhttp, or null. */
    Artifact availableAt() {
        Json place = variant.get("available-at");
        return place == Json.NOTHING ? null : artifact(place, place.get("version"));
    }

    List<Artifact> constraints() {
        List<Artifact> constraints = new ArrayList<>();
        for (Json constraint : variant.get("dependencyConstraints").items()) {
            Json version = constraint.get("version").get("requires");
            if (version.text().matches("\\w[\\w.-]*")) {
                constraints.add(artifact(constraint, version));
            }
        }
        return constraints;
    }

    private static Artifact artifact(Json name, Json version) {
        return new DefaultArtifact(
            name.get("group").text(), name.get("module").text(), "jar", version.text());
    }
}
