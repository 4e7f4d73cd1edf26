import unittest

import arena


class Test(unittest.TestCase):
    def test_wall(self):
        self.assertEqual(arena.WALL, "x")


unittest.main()
