import android.database.sqlite.*;
import callstar.*;

/**
 * The constructor is given a database file that exists, or one that does not. The purpose treats
 * the two alike, but the class does not: callstar notices, and suggests telling them apart.
 */
@Callbacks({"onCreate", "onOpen"})
public class DatabaseTutorial extends AndroidHarness {
    SQLiteOpenHelper helper;

    @Callin({"fileExists", "noFileExists"})
    void ctor(String variant) {
        String path = file("notes.db").getPath();
        if (variant.equals("fileExists")) {
            try (SQLiteDatabase db = SQLiteDatabase.openOrCreateDatabase(path, null)) {
                db.setVersion(1);
            }
        }
        helper = new SQLiteOpenHelper(context(), path, null, 1) {
            @Override
            public void onCreate(SQLiteDatabase db) {
                report("onCreate");
            }

            @Override
            public void onOpen(SQLiteDatabase db) {
                report("onOpen");
            }

            @Override
            public void onUpgrade(SQLiteDatabase db, int from, int to) {}
        };
    }

    @Callin
    void getReadableDatabase() {
        helper.getReadableDatabase();
    }

    @Callin
    void close() {
        helper.close();
    }

    @Override
    protected void tearDown() {
        helper.close();
    }
}
