// judder check: everything that a run does before its first step, with nothing written.
#include "cli/cli.h"

int command_check(const Options *options) {
    Judder *judder = judder_create();
    const char *briefing = "";
    int printed = 0;
    JudderStatus status = load_deck(judder, options);
    if (status == JUDDER_OK)
        status = judder_start(judder, NULL, JUDDER_NEW);
    if (status == JUDDER_OK)
        status = judder_text(judder, JUDDER_BRIEFING, &briefing);
    if (status == JUDDER_OK) {
        print_lines(stdout, briefing);
        fflush(stdout);
    } else {
        print_error(judder);
    }
    print_warnings(judder, &printed);
    judder_destroy(judder);
    return (int)status;
}
