/* Reading names, and cutting a harness and a purpose after a frontend has changed the choice. */
#include <string.h>

#include "scaffold/draft.h"
#include "scaffold/ranking.h"
#include "t/unit/unit.h"

static const char inventory_text[] = "candidate\tcall0\tmake\tway\t\tDoor()\n"
                                     "candidate\tcall1\tknock\t\t\tknock()\n"
                                     "candidate\tcall2\tpaint\targuments\t\tpaint(red)\n"
                                     "candidate\tcall3\topen\targuments\t\topen(key)\n"
                                     "line\tused=Metal\timport Metal\n"
                                     "line\tused=key\tkey = Metal()\n"
                                     "line\tused=red\tred = 1\n"
                                     "line\t\tfrom @HERE@ hear @CALLBACKS@\n"
                                     "line\tsetup=call0\tdoor = Door(\"red\")\n"
                                     "line\tcallin=call0\t@NAME@: door = Door()\n"
                                     "line\tcallin=call3\t@NAME@: door.open(key)\n"
                                     "line\tcallin=call1\t  @NAME@: door.knock()\n"
                                     "line\tcallin=call2\t@NAME@: door.paint(red)\n"
                                     "line\tcame=creak\ton creak\n";

static struct inventory inventory;
static struct call_record records[4];
static struct trial trial;
static struct trial_result result;

static struct method_verdict *add_verdict(size_t place)
{
    const struct candidate *candidate = &inventory.candidates.at[place];
    VEC_PUSH(&result.verdicts, (struct method_verdict){.method = candidate->method,
                                                       .candidate = candidate,
                                                       .usable = true});
    return &VEC_LAST(&result.verdicts);
}

/* The first session has kept open. Knock has some effect, and paint has none. */
static void begin(void)
{
    inventory = (struct inventory){.comment = "#"};
    static const struct link_spec link = {0};
    static int way = 0;
    trial = (struct trial){
        .inventory = &inventory, .link = &link, .records = records, .setup = {&way, 1, 1}};
    result = (struct trial_result){.trial = &trial, .lines = xstrdup("overlap 1\n")};
    ck_assert(inventory_parse(&inventory, inventory_text, &(struct error){0}));

    struct method_verdict *open = add_verdict(1);
    open->chosen = open->is_ranked = true;
    VEC_PUSH(&open->callbacks, sym_intern("open_done"));
    struct method_verdict *knock = add_verdict(2);
    knock->is_missed = true;
    knock->reason = sym_intern("brings \\u000a\nx");
    add_verdict(3);
}

static void end(void)
{
    ranking_free(&result);
    inventory_free(&inventory);
}

START_TEST(a_harness_has_only_what_its_callins_need)
{
    begin();
    CLEANUP(draft_free) struct draft draft = draft_make(&result, "a\"b");
    ck_assert_str_eq(
        draft.harness,
        "import Metal\n"
        "key = Metal()\n"
        "from \"a\\x22b\" hear \"open_done\"\n"
        "door = Door(\"red\")\n"
        "open: door.open(key)\n"
        "  # EDIT: knock brings /u000a/x0ax. Take it out of `ignore` in purpose.conf.\n"
        "  knock: door.knock()\n");
    ck_assert(strstr(draft.lines, "\noverlap 1\n"));
    ck_assert(strstr(draft.lines, "\nignore knock\n"));
    end();
}
END_TEST

START_TEST(a_frontend_may_choose_otherwise)
{
    begin();
    VEC_FOREACH (verdict, &result.verdicts)
        verdict->chosen = !verdict->chosen;
    CLEANUP(draft_free) struct draft draft = draft_make(&result, "..");
    ck_assert(strstr(draft.harness, "red = 1\n"));
    ck_assert(strstr(draft.harness, "paint: door.paint(red)\n"));
    ck_assert(strstr(draft.lines, "\nignore open\n"));
    end();
}
END_TEST

START_TEST(a_final_callin_and_a_slow_callback_reach_the_purpose)
{
    begin();
    free(result.lines);
    result.lines = NULL;
    records[1].is_final = true;
    trial.slowest_ms = 290;
    CLEANUP(draft_free) struct draft draft = draft_make(&result, "..");
    ck_assert(strstr(draft.lines, "\nfinal open\n"));
    ck_assert(strstr(draft.lines, "\ntimeout 900ms\n"));
    end();
}
END_TEST

START_TEST(only_whole_words_count)
{
    begin();
    ck_assert(candidate_has_word(inventory.words, "url", sym_intern("setURLHandler")));
    ck_assert(candidate_has_word(inventory.words, "url", sym_intern("base_uri")));
    ck_assert(!candidate_has_word(inventory.words, "url", sym_intern("setSecurityToken")));
    ck_assert(!candidate_has_word(inventory.words, "failure", sym_intern("terror")));
    end();
}
END_TEST

UNIT_MAIN("scaffold", a_harness_has_only_what_its_callins_need, a_frontend_may_choose_otherwise,
          a_final_callin_and_a_slow_callback_reach_the_purpose, only_whole_words_count)
