// The table of every element and attribute of a deck. It drives the parser, the checks of values, the XSD and the
// test of the manual. A list in it is one string of words with single spaces between them.
#pragma once

#include "base/pool.h"

typedef enum {
    TEXT,      // interpreted by the element's reader
    NAME,      // names something new
    REFERENCE, // names something else
    SETS,      // a set, or several with commas between them
    PATH,
    WORD,  // one of `words`
    WORDS, // several of them
    NUMBER,
    WHOLE,
    NUMBERS,
    COUNTS, // a whole number for each axis
    POINT,
    DIRECTION, // a point, scaled to length 1
    OF_TIME,
    OF_POSITION,
    OF_BOTH
} ValueType;

typedef struct {
    double low, high;
    bool above, below; // whether low and high themselves are out of range
    const char *text;  // completes "must be ..."
} Interval;

typedef struct {
    const char *name;
    ValueType type;
    const Interval *range; // of each number; NULL for any
    const char *words;     // in the order of the enumeration that they stand for; a NUMBER may have some too
    const char *fallback;  // the text that holds if the attribute is left out
    bool required;         // wherever it applies
    int dimension;         // it applies only to models of this dimension, unless 0
    const char *when;      // it applies only if another attribute, the first in this list, is one of the rest
    const char *needs;     // another attribute
    const char *excludes;  // a list of others
    const char *meaning;
} AttributeRule;

typedef struct {
    const char *name;
    const char *parents;             // a list; empty for the root
    const AttributeRule *attributes; // ended by one without a name
    bool once;                       // at most one in its parent
    int dimension;                   // as for an attribute
    const char *instead;             // the element to use in the other dimension
    const char *any;                 // attributes of which at least one must be given
    const char *meaning;
} ElementRule;

extern const ElementRule GRAMMAR[]; // the root first, and ended by one without a name

#define EACH_RULE(rule, table) for (__typeof__(&*(table)) rule = (table); rule->name; rule++)

const ElementRule *grammar_find(const char *name);                // or NULL
int grammar_attribute(const ElementRule *rule, const char *name); // its index, or -1
int grammar_attribute_count(const ElementRule *rule);

typedef LIST(const char *) Strings;
int word_index(const char *list, const char *word); // in any letter case; -1 if it is not there or the list is NULL
Strings split_words(Pool *pool, const char *text, const char *separators);                 // never inside brackets
const char *join_words(Pool *pool, const char *list, const char *open, const char *close); // "<a>, <b> or <c>"
