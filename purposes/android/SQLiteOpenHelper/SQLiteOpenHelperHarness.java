import android.database.sqlite.*;
import callstar.*;

@Callbacks({"onConfigure", "onCreate", "onUpgrade", "onOpen"})
public class SQLiteOpenHelperHarness extends AndroidHarness {
    final String path = file("test.db").getPath();
    final SQLiteOpenHelper helper = new SQLiteOpenHelper(context(), path, null, 2) {
        @Override
        public void onConfigure(SQLiteDatabase db) {
            report("onConfigure");
        }

        @Override
        public void onCreate(SQLiteDatabase db) {
            report("onCreate");
        }

        @Override
        public void onUpgrade(SQLiteDatabase db, int from, int to) {
            report("onUpgrade");
        }

        @Override
        public void onOpen(SQLiteDatabase db) {
            report("onOpen");
        }
    };

    @Callin({"new", "older", "equal", "newer"})
    void open(String file) {
        if (!file.equals("new")) {
            try (SQLiteDatabase db = SQLiteDatabase.openOrCreateDatabase(path, null)) {
                db.setVersion(file.equals("older") ? 1 : file.equals("equal") ? 2 : 3);
            }
        }
        helper.getWritableDatabase();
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
