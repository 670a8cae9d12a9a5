package callstar;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method of a harness as a callin. If the method throws, the callin was not allowed. If it
 * returns a value, that is sent under the key {@code result}.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Callin {
    /** The variants. A method that has some takes the chosen one as its only argument. */
    String[] value() default {};

    /** The callin's name, where the method's own will not do. */
    String name() default "";
}
