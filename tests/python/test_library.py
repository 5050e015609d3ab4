"""The library on arrays, against plain integers and the command line."""
import itertools
import json
import unittest

import numpy as np

from lrpcsim import Code, Extension, Module, Ring
from helpers import InFolder, program


class Arithmetic(unittest.TestCase):
    def test_integer_rings_agree_with_python(self) -> None:
        for p, r in ((2, 2), (3, 2), (251, 1), (2, 16), (2, 32), (4294967291, 1)):
            ring = Ring(p, r)
            a, b = ring.random((3, 4, 5), seed=1), ring.random((5, 2), seed=2)
            exact = a.astype(object)
            self.assertEqual(ring.matmul(a, b).tolist(), (exact.dot(b.astype(object)) % p**r).tolist())
            self.assertEqual(ring.multiply(a, a[0, 0]).tolist(), (exact * exact[0, 0] % p**r).tolist())
            self.assertFalse(ring.add(a, ring.negate(a)).any())

    def test_the_smith_form_multiplies_out(self) -> None:
        for ring in (Ring(2, 3), Ring(3, 2, 2), Ring(2, 2, 4)):
            matrix = ring.random((4, 6), seed=3, profile=[1, 2])
            diagonal, left, right = ring.smith_form(matrix)
            np.testing.assert_array_equal(ring.matmul(ring.matmul(left, matrix), right), diagonal)
            self.assertEqual([ring.valuation(diagonal[i, i]) for i in range(4)], [0, 1, 1, ring.r])

    def test_membership_matches_brute_force(self) -> None:
        ring = Ring(2, 2)
        rows = np.array([[1, 2, 3], [2, 0, 0]])
        span = {tuple(np.array(x) @ rows % 4) for x in itertools.product(range(4), repeat=2)}
        module = Module(ring, rows)
        self.assertEqual({row for row in itertools.product(range(4), repeat=3) if row in module}, span)

    def test_an_extension_has_inverses_and_a_frobenius_of_order_m(self) -> None:
        extension = Extension(Ring(3, 2, 2), 5)
        symbols = image = extension.ring.random((7, 5), seed=4)
        one = extension.power(symbols, 0)
        np.testing.assert_array_equal(extension.multiply(symbols, extension.inverse(symbols)), one)
        for _ in range(5):
            image = extension.frobenius(image)
        np.testing.assert_array_equal(image, symbols)

    def test_any_integer_dtype_and_layout_means_the_same(self) -> None:
        ring = Ring(251)
        a = np.arange(120).reshape(10, 12)
        for same in (a.astype("i1"), a.astype(">u2"), a.astype("u8"), np.asfortranarray(a), a.tolist(),
                     np.repeat(a, 2, axis=1)[:, ::2]):
            np.testing.assert_array_equal(ring.matmul(same, a.T), a @ a.T % 251)

    def test_empty_matrices_work(self) -> None:
        for ring, shape in itertools.product((Ring(2, 2), Ring(3, 1, 2)), ((0, 3), (3, 0), (0, 0))):
            empty = ring.random(shape, seed=1)
            self.assertEqual((ring.rank(empty), Module(ring, empty).rank, len(ring.kernel(empty))), (0, 0, shape[1]))
            self.assertEqual(ring.smith_form(empty)[0].shape, empty.shape)

    def test_bad_arguments_are_refused(self) -> None:
        z4, code = Ring(2, 2), Code.lrpc(Ring(2, 2))
        for error, text, call in (
                (ValueError, "outside Z/4", lambda: z4.rank([[4]])),
                (ValueError, "outside Z/256", lambda: Ring(2, 8).rank(np.array([[-1]], "i1"))),
                (ValueError, "outside Z/4", lambda: z4.rank([[2**32 + 1]])),
                (TypeError, "dtype float64", lambda: z4.rank([[1.0]])),
                (TypeError, "dtype object", lambda: z4.rank([[2**70]])),
                (ValueError, "unit", lambda: z4.inverse(2)),
                (ValueError, "p: ", lambda: Ring(6)),
                (TypeError, "", lambda: Ring(-2)),
                (ValueError, "profile", lambda: z4.random((2, 2), seed=1, profile=[2**63, 2**63])),
                (ValueError, "shape", lambda: z4.random((-1, 2), seed=1)),
                (MemoryError, "", lambda: z4.random((2**40, 2**40), seed=1)),
                (ValueError, "one space", lambda: Module(z4, [[1]]) + Module(z4, [[1, 0]])),
                (ValueError, r"\(\.\.\., 20, any\)", lambda: code.decode(np.zeros((21, 20), int))),
                (ValueError, "m = 21", lambda: code.decode(np.zeros((20, 22), int))),
                (ValueError, "no decoder", lambda: code.decode(np.zeros((20, 21), int), decoder="best")),
                (ValueError, "use k <= 10", lambda: Code.lrpc(z4, k=14))):
            with self.subTest(text), self.assertRaisesRegex(error, text):
                call()


class Codes(InFolder):
    def test_a_batch_decodes_as_the_command_line_does(self) -> None:
        for p, r, s in ((2, 2, 1), (2, 2, 4), (3, 2, 2)):
            ring = Ring(p, r, s)
            code = Code.lrpc(ring, seed=7)
            code.save("code.json")
            drawn = program("code", "--p", p, "--r", r, "--s", s, "--seed", 7)
            self.assertEqual((self.folder / "code.json").read_text(), drawn)
            messages = ring.random((2, 6, 8, 21), seed=1)
            errors = np.stack([ring.random((6, 20, 21), seed=2, profile=[t, 1]) for t in (1, 7)])
            words = ring.add(code.encode(messages), errors)
            found = code.decode(words)
            self.assertEqual(found.ok.tolist(), [[True] * 6, [False] * 6])
            np.testing.assert_array_equal(code.messages(found.codewords[0]), messages[0])
            lines = "".join(json.dumps({"received": word.tolist()}) + "\n" for half in words for word in half)
            answers = [json.loads(line) for line in program("decode", "--code", "code.json", text=lines).splitlines()]
            self.assertEqual([answer.get("reason", "") for answer in answers], found.failure.ravel().tolist())
            self.assertEqual([answer["codeword"] for answer in answers[:6]], found.codewords[0].tolist())

    def test_the_steps_agree_with_the_rings_arithmetic(self) -> None:
        ring = Ring(2, 2)
        code = Code.lrpc(ring)
        errors = ring.random((3, 20, 21), seed=2, profile=[2, 1])
        found = code.decode(ring.add(code.encode(ring.random((3, 8, 21), seed=1)), errors), decoder="basic", steps=True)
        for error, steps in zip(errors, found.steps):
            self.assertEqual(steps["error"], error.tolist())
            self.assertEqual(Module(ring, steps["support"]), Module(ring, error))
        self.assertEqual(code.decode(errors[0], decoder="basic", steps=True).steps["syndrome"],
                         found.steps[0]["syndrome"])
        self.assertIsNone(code.decode(errors[0]).steps)

    def test_threads_change_nothing(self) -> None:
        code = Code.lrpc(Ring(2, 2))
        words = code.ring.random((1001, 20, 21), seed=1, profile=[5])
        one, three = (code.decode(words, threads=threads) for threads in (1, 3))
        self.assertEqual(one.failure.tolist(), three.failure.tolist())
        words[-1, -1, -1] = 4
        with self.assertRaisesRegex(ValueError, "outside Z/4"):
            code.decode(words, threads=3)

    def test_packets_of_several_stripes_decode(self) -> None:
        ring = Ring(17)
        code = Code.gabidulin(ring, m=23)
        sent, mixing = code.encode(ring.random((8, 69), seed=1)), ring.random((13, 20), seed=2)
        found = code.decode_packets(mixing, (mixing @ sent + ring.random((13, 69), seed=3, profile=[3])) % 17)
        self.assertEqual((found.ok, found.decoder), (True, "joint"))
        np.testing.assert_array_equal(found.codewords, sent)

    def test_bounds_are_the_command_lines(self) -> None:
        ours = Code.lrpc(Ring(2, 2)).bounds(4)
        self.assertEqual(ours, json.loads(program("bound", "--t", 4, "--json"))["results"][0])
