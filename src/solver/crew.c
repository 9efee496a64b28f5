#include "solver/crew.h"

#include "base/vec.h"

#define USUAL_SECONDS 8e-8 // for a cell on one thread; a team that beats this is left alone
#define WINDOW 0.05        // the seconds over which a team's steps are averaged
#define LONGEST_SPELL 2.0  // for which one thread takes over; the first spell is one window, in case it was a hiccup
#define CLEAR_WIN 0.7
enum { LEAST_STEPS = 3, STEPS_BETWEEN_TRIALS = 300 };

int crew_choose(Crew *crew, int team, int cells, double seconds) {
    crew->seconds += seconds, crew->steps++, crew->until_trial -= seconds;
    double mean = crew->seconds / crew->steps;
    bool trying = crew->alone && crew->team_step > 0;
    if (crew->steps < LEAST_STEPS || crew->seconds < (trying ? 0 : crew->alone ? crew->spell : WINDOW))
        return crew->alone ? 1 : team;
    if (trying) {
        crew->alone = mean < CLEAR_WIN * crew->team_step;
        crew->spell = !crew->alone ? 0 : crew->spell > 0 ? lesser(4 * crew->spell, LONGEST_SPELL) : WINDOW;
        crew->until_trial = crew->alone ? 0 : STEPS_BETWEEN_TRIALS * mean;
        crew->team_step = 0;
    } else {
        bool slow = !crew->alone && mean > USUAL_SECONDS * cells;
        crew->spell = slow || crew->alone ? crew->spell : 0;
        crew->alone = slow && crew->until_trial <= 0;
        crew->team_step = crew->alone ? mean : 0;
    }
    crew->seconds = 0, crew->steps = 0;
    return crew->alone ? 1 : team;
}
