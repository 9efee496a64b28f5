// How much memory a run may take, in bytes.
#pragma once

double memory_at_hand(void);     // what the system can give the process
double memory_allotted(void);    // no more than a batch system has granted, by a limit on the resident size
double memory_addressable(void); // counting what is reserved and never touched

void memory_trim(void); // gives the system back the pages of blocks that have been released
