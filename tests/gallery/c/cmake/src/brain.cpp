#include "brain.h"

int depth(void) { return DEPTH; }
