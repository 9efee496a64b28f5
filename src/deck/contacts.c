// Contacts and their interface laws.
#include "deck/reader.h"

static NormalLaw read_normal(Element *element) {
    if (!element)
        return (NormalLaw){.kind = NORMAL_DEFAULT, .scale = 1, .mn = 1, .ln = 1, .metre = 1};
    NormalKind kind = (NormalKind)(NORMAL_POWER + word_of(element, "law"));
    return (NormalLaw){.kind = kind == NORMAL_POWER && !given(element, "cn") ? NORMAL_DEFAULT : kind,
                       .scale = number_of(element, "scale"),
                       .cn = number_of(element, "cn"),
                       .mn = number_of(element, "mn"),
                       .bn = number_of(element, "bn"),
                       .ln = number_of(element, given(element, "ln") ? "ln" : "mn"),
                       .c1 = number_of(element, "c1"),
                       .c2 = number_of(element, "c2"),
                       .roughness = number_of(element, "roughness"),
                       .slope = number_of(element, "slope"),
                       .metre = number_of(element, "metre")};
}

static void read_friction(Reader *reader, Element *element, ContactDefinition *contact) {
    FrictionKind kind = (FrictionKind)(FRICTION_REGULARIZED + word_of(element, "law"));
    contact->friction = (FrictionLaw){.kind = kind,
                                      .epsilon = number_of(element, "epsilon"),
                                      .decay = number_of(element, "decay"),
                                      .kt = number_of(element, "kt"),
                                      .speed = number_of(element, "speed"),
                                      .mt = given(element, "mt") ? number_of(element, "mt") : contact->normal.mn,
                                      .slip_law = word_of(element, "evolution")};
    static const char *const names[] = {
        [LOCAL_MU] = "mu", [LOCAL_MU_STATIC] = "mu-static", [LOCAL_CT] = "ct",  [LOCAL_A] = "a",
        [LOCAL_B] = "b",   [LOCAL_DISTANCE] = "distance",   [LOCAL_PHI] = "phi"};
    for (int local = 0; local < COUNT(names); local++)
        contact->local[local] = expression_of(element, names[local]);
    if (kind == FRICTION_SLIP_WEAKENING && !given(element, "mu-static"))
        refuse(reader->pool, element->place, "law=\"slip-weakening\" needs mu-static, the coefficient before any slip");
    if (kind != FRICTION_SLIP_WEAKENING && given(element, "mu-static") && !given(element, "decay"))
        REFUSE_VALUE(reader, element, "mu-static", "mu-static needs decay, the speed over which it falls to mu");
    if (given(element, "ct") && contact->normal.kind == NORMAL_HARD)
        REFUSE_VALUE(reader, element, "ct", "hard contact has no penetration for ct to act on; use mu");
}

// For what acts along the interface, on one side of it.
static void require_sliding(Reader *reader, const Element *element, const ContactDefinition *contact,
                            const char *what) {
    if (contact->friction.kind == FRICTION_NONE)
        refuse(reader->pool, element->place, "%s has no effect without <friction>", what);
    if (contact->against < 0 && contact->rigid < 0)
        refuse(reader->pool, element->place, "%s needs a contact with two sides; give the contact an against", what);
}

static void read_sides(Reader *reader, Element *element, ContactDefinition *contact) {
    contact->on = resolve_sets(reader, element, "on");
    refuse_rigids(reader, element, "on", "which belongs in against");
    contact->against = contact->rigid = -1;
    contact->two_pass = given(element, "two-pass") ? word_of(element, "two-pass") : !given(element, "against");
    if (!given(element, "against"))
        return;
    int against = resolve_sets(reader, element, "against");
    contact->rigid = rigid_of_set(reader, against);
    if (contact->rigid >= 0) {
        if (contact->two_pass)
            REFUSE_VALUE(reader, element, "two-pass", "a rigid body has no points of its own for a second pass");
        return;
    }
    refuse_rigids(reader, element, "against", "which must stand alone; give it a <contact> of its own");
    if (against == contact->on)
        REFUSE_VALUE(reader, element, "against", "this is the same set as on; for self-contact, leave against out");
    contact->against = against;
}

static ContactDefinition read_contact(Reader *reader, Element *element) {
    ContactDefinition contact = {.name = keep_text(reader, element, "name"),
                                 .place = element->place,
                                 .method = (ContactMethod)(word_of(element, "method") + 1),
                                 .degree = given(element, "degree") ? (int)number_of(element, "degree") : -1,
                                 .overlap = (Overlap)(word_of(element, "overlap") + 1),
                                 .normal = read_normal(element_child(element, "normal"))};
    read_sides(reader, element, &contact);
    EACH_CHILD (friction, element, "friction")
        read_friction(reader, friction, &contact);
    EACH_CHILD (prestress, element, "prestress") {
        contact.local[LOCAL_PRESSURE] = expression_of(prestress, "pressure");
        if (components_of(prestress, &contact.local[LOCAL_SHEAR_X]))
            require_sliding(reader, prestress, &contact, "the shear of a <prestress>");
    }
    EACH_CHILD (belt, element, "belt") {
        components_of(belt, contact.belt);
        require_sliding(reader, belt, &contact, "a <belt>");
    }
    return contact;
}

void read_contacts(Reader *reader) {
    EACH_CHILD (element, reader->root, "contact") {
        register_element(reader, &reader->contacts, element);
        PUSH(reader->pool, reader->problem->contacts, read_contact(reader, element));
    }
}
