/** The eggshell of Henrotte, Deliége and Hameyer (2004): F = −∫T·∇γ over the air, with γ = 1 on the body. */
import { endsOf, showTriangle } from "../../../mesh/mesh.ts";
import { distance, turn } from "../../../mesh/point.ts";
import { addScaled, indicesWhere } from "../../../numerics/arrays.ts";
import { InputError } from "../../../numerics/errors.ts";
import { TRIANGLE_RULES } from "../../../numerics/quadrature.ts";
import { addProduct, patternOf } from "../../../numerics/sparse/pattern.ts";
import type { Device } from "../../problem/problem.ts";
import { isVacuum } from "../../problem/regions.ts";
import { ReducedMatrix } from "../../system/reduced_matrix.ts";
import { assemble } from "../../system/system.ts";
import type { MagneticPart, Shell } from "../method.ts";
import { Space } from "./space.ts";

/** γ is 1 and 0 within this share of the air, which keeps the shell off the corners of the iron. */
const STAND_OFF = 0.15;

function isAir({ regions, regionIndex, windings }: Device): Uint8Array {
  const vacuum = regions.map(({ material, conductivity, reluctivity }) =>
    isVacuum(material) && conductivity === 0 && !reluctivity
  );
  const air = Uint8Array.from(regionIndex, (index) => Number(vacuum[index]));
  for (const { triangles } of windings.flatMap(({ bundles }) => bundles)) {
    for (const triangle of triangles) air[triangle] = 0;
  }
  return air;
}

/** 1 on the body, 0 on all else and on the outline, and NaN where γ is free: in the air, and on planes that cut the body. */
function knownWeights(
  { mesh, axis, resolution }: Device,
  body: Int32Array,
  air: Uint8Array,
  place: string,
): Float64Array {
  const { triangles, topology } = mesh,
    weights = new Float64Array(mesh.nodeCount).fill(NaN),
    inBody = new Set(body);
  for (const triangle of body) for (let k = 0; k < 3; k++) weights[triangles[3 * triangle + k]] = 1;
  for (let side = 0; side < triangles.length; side++) {
    const triangle = Math.floor(side / 3);
    if (air[triangle] || inBody.has(triangle)) continue;
    if (weights[triangles[side]] === 1) {
      throw new InputError(
        `${place}: the body touches something that is not air at ${showTriangle(mesh, triangle)}. ` +
          "Leave a gap, or list both as the body.",
      );
    }
    weights[triangles[side]] = 0;
  }
  const cuts = Array.from(
    topology.outline.filter((side) => inBody.has(Math.floor(side / 3))),
    (side) => endsOf(mesh, side),
  );
  for (const side of topology.outline) {
    const ends = endsOf(mesh, side);
    if (
      axis.has(side) ||
      cuts.some((cut) =>
        ends.every((end) => Math.abs(turn(...cut, end)) <= 1e3 * resolution * distance(...cut))
      )
    ) continue;
    for (const node of [triangles[side], topology.end(side)]) weights[node] ||= 0;
  }
  return weights;
}

/** γ at the mesh's nodes, from Laplace's equation in the air. */
function smoothWeights(device: Device, known: Float64Array, air: Int32Array): Float64Array {
  const space = new Space({ ...device, axisymmetric: false }, 1, false);
  space.number();
  const points = space.points(air, TRIANGLE_RULES[1], 2, (element, i, k) => (i ? element.dy : element.dx)[k]);
  const pattern = patternOf(space.size, [points]),
    values = assemble([{ points, tensor: Float64Array.of(1, 0, 0, 1) }], pattern);
  const x = new Float64Array(space.size), right = new Float64Array(space.size);
  known.forEach((weight, node) => x[space.unknownOf(node)] = weight);
  const matrix = new ReducedMatrix(
    pattern,
    indicesWhere(x.length, (n) => Number.isNaN(x[n])),
    { kinds: new Uint8Array(x.length) },
    true,
  );
  for (const unknown of matrix.free) x[unknown] = 0;
  addProduct(pattern, values, x, right);
  if (matrix.free.length > 0 && matrix.factorise(values)) addScaled(x, matrix.solveWhole(right), -1);
  return known.map((_, node) =>
    Math.max(0, Math.min(1, (x[space.unknownOf(node)] - STAND_OFF) / (1 - 2 * STAND_OFF)))
  );
}

export function shellOf(space: Space, parts: MagneticPart[], body: Int32Array, place: string): Shell {
  const { device, element, rule } = space, air = isAir(device), shell: Shell = [];
  for (const triangle of body) air[triangle] = 0;
  const weights = smoothWeights(
    device,
    knownWeights(device, body, air, place),
    indicesWhere(air.length, (n) => air[n] === 1),
  );
  for (const part of parts) {
    part.cells?.forEach((triangle, cell) => {
      const corners = [0, 1, 2].map((k) => weights[space.nodeOf(triangle, k)]);
      if (corners[0] === corners[1] && corners[1] === corners[2]) return;
      const nodal = [...corners, ...corners.map((weight, k) => (weight + corners[(k + 1) % 3]) / 2)];
      const slope = (derivatives: Float64Array): number =>
        derivatives.reduce((total, value, k) => total + value * nodal[k], 0);
      element.moveTo(triangle);
      rule.points.forEach((at, q) => {
        element.at(at);
        const point = cell * rule.points.length + q;
        shell.push({
          part,
          point,
          position: [element.x, element.y],
          gradient: [slope(element.dx), slope(element.dy)],
        });
      });
    });
  }
  if (shell.length > 0) return shell;
  throw new InputError(
    `${place}: the body has no air around it that ends at something else. Mesh the air, and bound it.`,
  );
}
