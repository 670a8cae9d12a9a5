#include "diagnosis/causes.h"

#include "model/answer.h"

/* The stored runs as the names of their callins and callbacks, each run followed by SYM_NONE. */
static SymVec read_events(const struct experiment *experiment, SymVec *callbacks)
{
    const struct run_source *source = experiment->run_source;
    const struct letters *letters = &experiment->alphabet->letters;
    CLEANUP(reading_free) struct reading reading = {0};
    SymVec events = {0};
    const struct run *run;
    for (size_t cursor = 0; (run = source->stored(source->context, &cursor));) {
        reading_of(&reading, experiment->alphabet, run, experiment->usual.timeout_ms);
        VEC_FOREACH (move, &reading.moves) {
            size_t first = events.len;
            if (!letters_is_wait(letters, move->letter) && move->answer != SYM_ERR) {
                VEC_PUSH(&events, letters->at[move->letter].name);
                first++;
                answer_split(move->answer, &events);
            } else if (move->answer >= SYM_RESERVED) {
                VEC_PUSH(&events, move->answer);
            }
            while (first < events.len)
                symvec_add(callbacks, events.at[first++]);
        }
        VEC_PUSH(&events, SYM_NONE);
    }
    return events;
}

/* How often one of the ends came while no request was open. */
struct surplus {
    size_t all;
    size_t unasked; /* of those, before the run's first request */
};

static struct surplus surplus_of(const SymVec *events, Sym request, const SymVec *ends)
{
    struct surplus surplus = {0};
    size_t made = 0, ended = 0;
    VEC_FOREACH (event, events) {
        if (!*event) {
            made = ended = 0;
        } else if (*event == request) {
            made++;
        } else if (symvec_find(ends, *event) >= 0) {
            surplus.all += ended == made;
            surplus.unasked += !made;
            ended += ended < made;
        }
    }
    return surplus;
}

/* Gives the ends that the harness has declared for the callin, if a response is among them. */
static bool has_declared_ends(const struct experiment *experiment, Sym callin,
                              const SymVec *responses, SymVec *ends)
{
    VEC_FOREACH (letter, &experiment->alphabet->letters) {
        const struct sighting *sighting =
            seen_find(experiment->evidence->seen, letter->step, false);
        for (size_t i = 0; letter->name == callin && sighting && i < sighting->ends.len; i++) {
            struct output end =
                outputs_apply(&experiment->alphabet->outputs, sighting->ends.at[i], "");
            if (!end.ignored && !end.error)
                symvec_add(ends, end.name);
        }
    }
    VEC_FOREACH (response, responses)
        if (outputs_within_any(*response, ends))
            return true;
    ends->len = 0;
    return false;
}

/* Unless the harness tells, the request is the callin that accounts for the most responses. Another
 * callback ends it too if, in all stored runs, that one only ever came in the place of a response.
 */
Sym request_find(const struct experiment *experiment, const struct counting *counting, SymVec *ends)
{
    const struct letters *letters = &experiment->alphabet->letters;
    const SymVec *responses = &counting->responses;
    AUTO_VEC SymVec callbacks = {0};
    AUTO_VEC SymVec events = read_events(experiment, &callbacks);
    Sym request = letters->at[counting->request].name;
    struct surplus least = surplus_of(&events, request, responses);
    VEC_FOREACH (letter, &counting->loop) {
        Sym callin = letters->at[*letter].name;
        if (has_declared_ends(experiment, callin, responses, ends))
            return callin;
        struct surplus surplus = surplus_of(&events, callin, responses);
        if (surplus.all < least.all) {
            request = callin;
            least = surplus;
        }
    }
    if (!responses->len || (least.all && !least.unasked))
        return request;
    VEC_FOREACH (response, responses)
        VEC_PUSH(ends, *response);
    VEC_FOREACH (callback, &callbacks)
        if (symvec_add(ends, *callback) && surplus_of(&events, request, ends).all > least.all)
            ends->len--;
    return request;
}
