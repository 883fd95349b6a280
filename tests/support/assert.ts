/** The few functions of `@std/assert` that the tests use, for machines that cannot reach JSR. */
import nodeAssert from "node:assert/strict";

export function assert(condition, message = "") {
  nodeAssert.ok(condition, message || undefined);
}

export function assertEquals(actual, expected, message?) {
  nodeAssert.deepEqual(actual, expected, ...message ? [message] : []);
}

export function assertAlmostEquals(actual, expected, tolerance, message = "") {
  assert(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not within ${tolerance} of ${expected}. ${message}`,
  );
}

export function assertStringIncludes(actual, expected, message = "") {
  assert(actual.includes(expected), `"${actual.slice(0, 2000)}" does not include "${expected}". ${message}`);
}

export function assertMatch(actual, expected, message = "") {
  assert(expected.test(actual), `"${actual.slice(0, 2000)}" does not match ${expected}. ${message}`);
}

function checkError(error, ErrorClass, includes) {
  if (ErrorClass && !(error instanceof ErrorClass)) throw error;
  if (includes) assertStringIncludes(error.message, includes);
  return error;
}

export function assertThrows(action, ErrorClass?, includes?) {
  try {
    action();
  } catch (error) {
    return checkError(error, ErrorClass, includes);
  }
  nodeAssert.fail(`Expected an error with "${includes}".`);
}

export async function assertRejects(action, ErrorClass?, includes?) {
  try {
    await action();
  } catch (error) {
    return checkError(error, ErrorClass, includes);
  }
  nodeAssert.fail(`Expected a rejection with "${includes}".`);
}
