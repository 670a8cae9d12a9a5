/* Cutting a harness and a purpose from an outline, after a frontend has changed what is chosen. */
#include <string.h>

#include "scaffold/draft.h"
#include "scaffold/experiment.h"
#include "t/unit/unit.h"

static const char outline_text[] = "candidate\tmake\tmake\tway\t\tDoor()\n"
                                   "candidate\topen_2\topen\taction\t\topen(key)\n"
                                   "candidate\tknock\tknock\taction\t\tknock()\n"
                                   "candidate\tpaint\tpaint\taction\t\tpaint(red)\n"
                                   "line\tused=Metal\timport Metal\n"
                                   "line\tused=key\tkey = Metal()\n"
                                   "line\tused=red\tred = 1\n"
                                   "line\t\tfrom @HERE@ hear @CALLBACKS@\n"
                                   "line\tsetup=make\tdoor = Door(\"red\")\n"
                                   "line\tcallin=make\tmake: door = Door()\n"
                                   "line\tcallin=open_2\topen_2: door.open(key)\n"
                                   "line\tcallin=knock\tknock: door.knock()\n"
                                   "line\tcallin=paint\tpaint: door.paint(red)\n"
                                   "line\tcame=creak\ton creak\n";

static struct harness_outline outline;
static struct trial_result result;

static struct method_verdict *add_verdict(const char *name, const char *method)
{
    VEC_PUSH(&result.verdicts, (struct method_verdict){.name = sym_intern(name),
                                                       .method = sym_intern(method),
                                                       .usable = true});
    return &VEC_LAST(&result.verdicts);
}

/* The trial chose open, found some effect of knock, and none of paint. */
static void begin(void)
{
    ck_assert(outline_parse(&outline, outline_text, &(struct error){0}));
    VEC_PUSH(&result.setup, sym_intern("make"));
    struct method_verdict *open = add_verdict("open_2", "open");
    open->chosen = open->matters = open->has_late = open->counts = true;
    open->until = sym_intern("open_2_done");
    VEC_PUSH(&open->callbacks, open->until);
    add_verdict("knock", "knock")->matters = true;
    add_verdict("paint", "paint");
}

static void end(void)
{
    experiment_free_result(&result);
    outline_free(&outline);
}

START_TEST(a_harness_has_only_what_its_callins_need)
{
    begin();
    CLEANUP(draft_free) struct draft draft = draft_make(&outline, &result, "a\"b");
    ck_assert_str_eq(draft.harness, "import Metal\n"
                                    "key = Metal()\n"
                                    "from \"a\\x22b\" hear \"open_done\"\n"
                                    "door = Door(\"red\")\n"
                                    "open: door.open(key)\n"
                                    "knock: door.knock()\n");
    ck_assert(strstr(draft.lines, "\noverlap 1\n"));
    ck_assert(strstr(draft.lines, "\npending 1 open until open_done\n"));
    ck_assert(strstr(draft.lines, "\nignore knock\n"));
    end();
}
END_TEST

START_TEST(a_frontend_may_choose_otherwise)
{
    begin();
    VEC_FOREACH (verdict, &result.verdicts)
        verdict->chosen = !verdict->chosen;
    CLEANUP(draft_free) struct draft draft = draft_make(&outline, &result, "..");
    ck_assert(strstr(draft.harness, "red = 1\n"));
    ck_assert(strstr(draft.harness, "paint: door.paint(red)\n"));
    ck_assert(strstr(draft.lines, "\nignore open\n"));
    end();
}
END_TEST

START_TEST(a_final_callin_and_a_slow_callback_reach_the_purpose)
{
    begin();
    result.verdicts.at[0].final = true;
    result.slowest_ms = 290;
    CLEANUP(draft_free) struct draft draft = draft_make(&outline, &result, "..");
    ck_assert(strstr(draft.lines, "\nfinal open\n"));
    ck_assert(strstr(draft.lines, "\ntimeout 1200ms\n"));
    end();
}
END_TEST

UNIT_MAIN("scaffold", a_harness_has_only_what_its_callins_need, a_frontend_may_choose_otherwise,
          a_final_callin_and_a_slow_callback_reach_the_purpose)
