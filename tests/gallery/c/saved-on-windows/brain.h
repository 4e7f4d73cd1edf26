#pragma once

int depth(void);
