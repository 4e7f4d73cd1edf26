#include "brain.h"

int depth(void) { return 7; }
