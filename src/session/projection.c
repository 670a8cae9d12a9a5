#include "session/projection.h"

#include "learn/overlap.h"

enum {
    /* A branch that comes less often than once in so many runs gets no more tries than this rate
     * needs. That is six doublings of the tries, which is already thousands of runs a node. */
    RAREST_BRANCH = 640,
    /* A branch that has not come anywhere is looked for as if it came once in so many runs. */
    UNSEEN_BRANCH = 100,
    /* Under `tolerate`, a surprise needs three votes, so that two accidents in a row build nothing,
     * and one more for each 10% that is tolerated. */
    LEAST_TRUST = 3,
    TOLERANCE_PER_VOTE = LINE_ALL / 10,
};

static struct branch *branch_of(const struct projection *projection, const struct outcome *outcome)
{
    return &projection->branches[outcome - projection->alphabet->outcomes.at];
}

/* The tries go up by doubling, since each rise makes the learner start again. */
uint32_t projection_tries(const struct projection *projection, const struct outcome *outcome)
{
    uint32_t tries = projection->alphabet->repeats;
    uint32_t one_in = MIN(branch_of(projection, outcome)->one_in, RAREST_BRANCH);
    for (uint32_t covered = ALPHABET_RAREST_BRANCH; covered < one_in; covered *= 2)
        tries *= 2;
    return tries;
}

bool projection_give_up(struct projection *projection, Node node, Letter letter)
{
    const struct alphabet *alphabet = projection->alphabet;
    struct tree *tree = &projection->tree;
    const struct outcome *outcome = alphabet->meanings.at[letter].outcome;
    const struct branch *branch = branch_of(projection, outcome);
    const struct tree_node *base =
        &tree->nodes.at[tree_child(tree, node, alphabet->letters.at[letter].base)];
    if (base->answer != SYM_CHOICE || base->votes < projection_tries(projection, outcome) ||
        (!branch->one_in &&
         branch->picks < alphabet->repeats * (UNSEEN_BRANCH / ALPHABET_RAREST_BRANCH)))
        return false;
    tree_attach(tree, node, letter, NODE_GIVEN_UP);
    return projection->has_given_up = true;
}

/* The outcome has come once more: `came` times now, in the `tries` runs that reached its node. */
static void count_branch(struct projection *projection, const struct outcome *outcome,
                         uint32_t came, uint32_t tries)
{
    VEC_FOREACH (other, &projection->alphabet->outcomes)
        branch_of(projection, other)->picks += other->group == outcome->group;
    uint32_t before = projection_tries(projection, outcome);
    struct branch *branch = branch_of(projection, outcome);
    branch->one_in = MAX(branch->one_in, tries / MAX(came, 1));
    projection->revived |=
        projection->has_given_up && projection_tries(projection, outcome) > before;
}

unsigned projection_trust(const struct projection *projection)
{
    uint32_t tolerance = projection->alphabet->purpose->tolerance;
    bool has_accidents = tolerance;
    VEC_FOREACH (racer, &projection->overtaking.racers)
        has_accidents |= racer->kind == RACE_LOPSIDED;
    return has_accidents ? LEAST_TRUST + tolerance / TOLERANCE_PER_VOTE : 1;
}

static bool is_rare(const struct projection *projection, size_t count, size_t total)
{
    return count * LINE_ALL <= total * projection->alphabet->purpose->tolerance;
}

static void mark_outside(struct projection *projection, Node node, const struct monitor *monitor)
{
    const struct alphabet *alphabet = projection->alphabet;
    for (size_t letter = 0; alphabet->restricts && letter < alphabet->letters.len; letter++)
        if (!monitor_allows(monitor, alphabet, (Letter)letter))
            tree_attach(&projection->tree, node, (Letter)letter, NODE_OUTSIDE);
}

/* Once a base letter has its answer, the outcomes of other choices cannot come there. */
static void rule_out_outcomes(struct projection *projection, Node node, Letter taken)
{
    const struct alphabet *alphabet = projection->alphabet;
    const struct outcome *came = alphabet->meanings.at[taken].outcome;
    Letter base = alphabet->letters.at[taken].base;
    for (size_t i = base + 1U; i < alphabet->letters.len && alphabet->letters.at[i].base == base;
         i++)
        if (!came || came->group != alphabet->meanings.at[i].outcome->group)
            tree_attach(&projection->tree, node, (Letter)i, NODE_NEVER);
}

static void note_conflict(struct projection *projection, struct stored_conflict conflict)
{
    projection->disagree++;
    if (!projection->conflict.len || conflict.len < projection->conflict.len ||
        (conflict.len == projection->conflict.len &&
         conflict.runs[0] == projection->conflict.runs[0])) {
        projection->conflict = conflict;
    }
}

static void dissent(struct projection *projection, Node node, size_t index, size_t len)
{
    const struct tree_node *it = &projection->tree.nodes.at[node];
    uint32_t against = hash_get(&projection->dissent, node) + 1;
    hash_put(&projection->dissent, node, against);
    /* Old runs must not outvote the evidence that the class has changed. */
    size_t doubtful = projection->run_store->doubtful;
    if ((is_rare(projection, against, against + it->votes) ||
         (it->votes == TREE_MOST_VOTES && projection->alphabet->purpose->tolerance)) &&
        (it->witness >= doubtful || index < doubtful))
        VEC_PUSH(&projection->outvotes, (struct outvote){index, len - 1});
    else
        note_conflict(projection, (struct stored_conflict){
                                      {it->witness, index}, len, false, it->votes, against});
}

/* Returns the node that the move leads to, or NODE_UNKNOWN where the run is not followed further.
 */
static Node add_move(struct projection *projection, Node node, size_t index, size_t at)
{
    struct tree *tree = &projection->tree;
    const struct move *move = &projection->reading.moves.at[at];
    Letter base = tree->letters->at[move->letter].base;
    Node child = tree_child(tree, node, base);
    if (!child)
        child = tree_grow(tree, node, base);
    Sym known = tree_answer(tree, child);
    if (move->unsure && (!known || known == SYM_ERR))
        return known ? NODE_UNKNOWN : child;

    Node outcome = move->letter == base ? NODE_UNKNOWN : tree_child(tree, node, move->letter);
    if (outcome == NODE_NEVER ||
        !tree_vote(tree, child, move->letter == base ? move->answer : SYM_CHOICE,
                   (uint32_t)index)) {
        dissent(projection, child, index, at + 1);
        return NODE_UNKNOWN;
    }
    if (!known && projection->alphabet->outcomes.len)
        rule_out_outcomes(projection, node, move->letter);
    if (move->letter == base)
        return child;
    projection->revived |= outcome == NODE_GIVEN_UP;
    if (!outcome || outcome == NODE_GIVEN_UP)
        outcome = tree_grow(tree, node, move->letter);
    tree_vote(tree, outcome, move->answer, (uint32_t)index);
    count_branch(projection, projection->alphabet->meanings.at[move->letter].outcome,
                 tree->nodes.at[outcome].votes, tree->nodes.at[child].votes);
    return outcome;
}

/* The waits directly after a quiet add nothing to the tree, but they have to stay quiet. */
static void check_stays_quiet(struct projection *projection, size_t index, size_t at)
{
    const struct reading *reading = &projection->reading;
    while (at < reading->moves.len && reading->moves.at[at].answer == SYM_QUIET)
        at++;
    if (at < reading->moves.len &&
        letters_is_wait(projection->tree.letters, reading->moves.at[at].letter))
        note_conflict(projection, (struct stored_conflict){{index, index}, at + 1, .late = true});
}

/* Says whether the move is followed. A callin that got in at a closed node is not. */
static bool count_race(struct projection *projection, Node node, const struct move *move)
{
    struct tree *tree = &projection->tree;
    if (projection->pass != PASS_AGAIN)
        overtaking_count(&projection->overtaking, tree, node, move);
    if (projection->pass == PASS_NEWEST && move->before)
        overtaking_close(&projection->overtaking, tree, node);
    return tree_child(tree, node, tree->letters->at[move->letter].base) != NODE_GIVEN_UP;
}

static void add_reading(struct projection *projection, size_t index)
{
    const struct alphabet *alphabet = projection->alphabet;
    struct tree *tree = &projection->tree;
    struct monitor monitor = {0};
    Node node = NODE_ROOT;
    for (size_t at = 0; node && at < projection->reading.moves.len; at++) {
        const struct move *move = &projection->reading.moves.at[at];
        if (tree_answer(tree, node) == SYM_QUIET && letters_is_wait(tree->letters, move->letter)) {
            check_stays_quiet(projection, index, at);
            return;
        }
        /* A callin that got in counts for the race even if `overlap` rules it out. */
        if ((tree->letters->has_inline && !count_race(projection, node, move)) ||
            tree_child(tree, node, move->letter) == NODE_OUTSIDE) {
            projection->reading.end = READING_CUT;
            return;
        }
        size_t nodes = tree->nodes.len;
        node = add_move(projection, node, index, at);
        if (alphabet->restricts) {
            monitor_step(&monitor, alphabet, move->letter, move->answer);
            if (node >= nodes && move->answer != SYM_ERR)
                mark_outside(projection, node, &monitor);
        }
    }
}

/* A shorter pause after the reset may have let the run before leak in. A run from before the
 * harness sent the keys that it sends now would be read differently. */
bool projection_is_evidence(const struct projection *projection, size_t index)
{
    const struct purpose *purpose = projection->alphabet->purpose;
    const struct run_store *run_store = projection->run_store;
    bool needs_keys = purpose->has_inline || (purpose->catches && run_store->untold != SIZE_MAX);
    return !run_store->discarded.at[index] &&
           run_store_at(run_store, index)->settle_ms >= purpose->settle_ms &&
           !(needs_keys && index < run_store->untold);
}

static bool read_run(struct projection *projection, size_t index)
{
    projection->reading.moves.len = 0;
    if (!projection_is_evidence(projection, index))
        return false;
    reading_of(&projection->reading, projection->alphabet,
               run_store_at(projection->run_store, index),
               projection->alphabet->purpose->timeout_ms);
    return true;
}

/* How often each word was asked, and how often it got each answer. */
struct tally {
    struct hash_map numbers, counts;
};

/* Counts each prefix of the reading, with and without its last answer. With `cut` it instead cuts
 * the reading before its first answer that the counts outvote. */
static void tally_reading(struct projection *projection, size_t index, struct tally *tally,
                          bool cut)
{
    struct hash_map *counts = &tally->counts;
    uint32_t prefix = 0;
    for (size_t at = 0; at < projection->reading.moves.len; at++) {
        const struct move *move = &projection->reading.moves.at[at];
        Letter base = projection->alphabet->letters.at[move->letter].base;
        uint32_t query = hash_number(&tally->numbers, prefix, base);
        uint32_t answer =
            hash_number(&tally->numbers, query, move->letter == base ? move->answer : SYM_CHOICE);
        if (!cut && !move->unsure) {
            hash_put(counts, query, hash_get(counts, query) + 1);
            hash_put(counts, answer, hash_get(counts, answer) + 1);
        } else if (!move->unsure &&
                   is_rare(projection, hash_get(counts, answer), hash_get(counts, query))) {
            projection->reading.moves.len = at;
            VEC_PUSH(&projection->outvotes, (struct outvote){index, at});
        }
        prefix = hash_number(&tally->numbers, answer, move->letter);
    }
}

static void decide_overlap(struct projection *projection)
{
    projection->word.len = 0;
    VEC_FOREACH (move, &projection->reading.moves)
        VEC_PUSH(&projection->word, move->letter);
    overlap_decide(&projection->tree, projection->word.at, projection->word.len);
}

static void add_run(struct projection *projection, size_t index, struct tally *tally)
{
    if (!read_run(projection, index))
        return;
    size_t before = projection->disagree + projection->outvotes.len;
    if (tally)
        tally_reading(projection, index, tally, true);
    add_reading(projection, index);
    if (projection->tree.letters->limits_overlap)
        decide_overlap(projection);
    projection->keeps += projection->reading.end == READING_WHOLE &&
                         before == projection->disagree + projection->outvotes.len;
}

static void add_all_runs(struct projection *projection, struct tally *tally)
{
    projection->conflict = (struct stored_conflict){0};
    projection->keeps = projection->disagree = projection->outvotes.len = 0;
    free(projection->branches);
    projection->branches = xcalloc(projection->alphabet->outcomes.len, sizeof(struct branch));
    hash_free(&projection->dissent);
    tree_clear_votes(&projection->tree);
    for (size_t index = projection->run_store->first; index < projection->run_store->len; index++)
        add_run(projection, index, tally);
}

void projection_init(struct projection *projection, struct alphabet *alphabet,
                     const struct run_store *run_store)
{
    *projection = (struct projection){.alphabet = alphabet, .run_store = run_store};
    tree_init(&projection->tree, &alphabet->letters);
    mark_outside(projection, NODE_ROOT, &(struct monitor){0});
    struct tally tally = {0};
    bool votes = alphabet->purpose->tolerance;
    for (size_t index = run_store->first; votes && index < run_store->len; index++)
        if (read_run(projection, index))
            tally_reading(projection, index, &tally, false);
    add_all_runs(projection, votes ? &tally : NULL);
    overtaking_close(&projection->overtaking, &projection->tree, NODE_UNKNOWN);
    /* A later run can show that an earlier one left the purpose, or passed a node that is closed
     * now, so the runs are counted again. */
    projection->pass = PASS_AGAIN;
    if (alphabet->letters.limits_overlap || projection->overtaking.revised)
        add_all_runs(projection, votes ? &tally : NULL);
    projection->pass = PASS_NEWEST;
    projection->overtaking.revised = false;
    alphabet->letters.chains &= !overtaking_is_common(&projection->overtaking);
    hash_free(&tally.numbers);
    hash_free(&tally.counts);
}

void projection_add_newest(struct projection *projection)
{
    add_run(projection, projection->run_store->len - 1, NULL);
    projection->revived |= projection->overtaking.revised;
}

void projection_free(struct projection *projection)
{
    tree_free(&projection->tree);
    reading_free(&projection->reading);
    VEC_FREE(&projection->word);
    VEC_FREE(&projection->outvotes);
    free(projection->branches);
    hash_free(&projection->dissent);
    overtaking_free(&projection->overtaking);
    *projection = (struct projection){0};
}
