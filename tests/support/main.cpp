#define BOOST_TEST_MODULE thermovem
#include <boost/test/unit_test.hpp>
