#pragma once

#include <gtest/gtest.h>

// Begins a test of rates or of all cases, whose code smaller tests run too. Under a sanitizer it would only take time.
#ifdef LRPCSIM_SANITIZED
#define LRPCSIM_FULL_SIZE_ONLY() GTEST_SKIP() << "too much work for a sanitizer"
#else
#define LRPCSIM_FULL_SIZE_ONLY() static_assert(true)
#endif
