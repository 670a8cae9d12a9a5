package callstar.scaffold;

import callstar.scaffold.Api.Member;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;

/** Small pieces of Java source. */
final class Text {
    private Text() {}

    static String lower(CharSequence name) {
        return Character.toLowerCase(name.charAt(0)) + name.toString().substring(1);
    }

    static String upper(String name) {
        return Character.toUpperCase(name.charAt(0)) + name.substring(1);
    }

    /** The last word of a class's name, as the name of a field. */
    static String lastWord(CharSequence name) {
        return lower(name.toString().replaceAll("^.*(?=[A-Z][a-z])", ""));
    }

    static String parameter(int index) { return "p" + index; }

    /** The parameters as they are declared, or with a null inventory as they are passed on. */
    static String parameters(Inventory inventory, Member member) {
        List<String> each = new ArrayList<>();
        for (TypeMirror type : member.parameters) {
            each.add(
                (inventory == null ? "" : inventory.name(type) + " ") + parameter(each.size()));
        }
        return "(" + String.join(", ", each) + ")";
    }

    static String throwsClause(Inventory inventory, Member member) {
        List<String> each = new ArrayList<>();
        member.element.getThrownTypes().forEach(type -> each.add(inventory.name(type)));
        return each.isEmpty() ? "" : " throws " + String.join(", ", each);
    }

    /** A method that reports a callback. It returns the result, or a sample if that is null. */
    static String override(
        Inventory inventory, Member method, String before, String callback, String result) {
        String after = method.isVoid()
            ? ""
            : " return " + (result == null ? result(method.result) : result) + ";";
        return declare(
            inventory, method, " { " + before + "report(\"" + callback + "\");" + after + " }");
    }

    /** A method that reports its call, and then does what the inherited one does. */
    static String extend(Inventory inventory, Member method) {
        return declare(inventory, method,
            throwsClause(inventory, method) + " { report(\"" + method.name + "\"); "
                + (method.isVoid() ? "" : "return ") + "super." + method.name
                + parameters(null, method) + "; }");
    }

    private static String declare(Inventory inventory, Member method, String rest) {
        return (method.is(Modifier.PUBLIC) ? "public " : "protected ")
            + inventory.name(method.result) + " " + method.name + parameters(inventory, method)
            + rest;
    }

    private static String result(TypeMirror type) {
        if (type.getKind().isPrimitive()) {
            return type.getKind() == TypeKind.BOOLEAN ? "true" : "0";
        }
        return type.toString().matches("java\\.lang\\.(Object|String)") ? "\"item\"" : "null";
    }
}
