/** Spheres, shells and rings without air. */
import { createMesh, rectangle, revolveMesh, surfaceMesh } from "../../mod.ts";
import { Draft } from "../../lib/mesh/volume/draft.ts";
import { blend, minus, times, unit } from "../../lib/numerics/vector.ts";

/** The icosahedron with each edge cut into `n`, so 20·n² triangles, whose corners lie on the unit sphere. */
export function icosphere(n) {
  const golden = (1 + Math.sqrt(5)) / 2, numbers = new Map(), points = [], faces = [];
  const corners = [0, 1, 2].flatMap((i) =>
    [1, -1].flatMap((a) => [golden, -golden].map((b) => [0, a, b, 0, a].slice(i, i + 3)))
  );
  const joined = (a, b) => Math.hypot(...minus(corners[a], corners[b])) < 2.1;
  for (let k = 0; k < 12 ** 3; k++) {
    const own = [k % 12, Math.floor(k / 12) % 12, Math.floor(k / 144)], [a, b, c] = own;
    if (!(a < b && b < c && joined(a, b) && joined(b, c) && joined(a, c))) continue;
    const node = (i, j) => {
      const weights = [n - i - j, i, j],
        key = own.flatMap((corner, m) => weights[m] ? [corner, weights[m]] : []).join();
      if (!numbers.has(key)) {
        numbers.set(
          key,
          points.push(unit(blend(own.map((corner) => corners[corner]), weights))) - 1,
        );
      }
      return numbers.get(key);
    };
    for (let i = 0; i < n; i++) {
      for (let j = 0; i + j < n; j++) {
        faces.push([node(i, j), node(i + 1, j), node(i, j + 1)]);
        if (i + j + 1 < n) faces.push([node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]);
      }
    }
  }
  return { points, faces };
}

export function sphereSurface(radius, n) {
  const { points, faces } = icosphere(n);
  return surfaceMesh({ points: points.map((point) => times(point, radius)), surfaces: { ball: faces } });
}

/** Layers between some radii, which `nameOf` names by the outer one. A first radius of 0 makes it solid. */
export function layeredBall(radii, n, nameOf = () => "ball") {
  const { points, faces } = icosphere(n),
    draft = new Draft(),
    names = [...new Set(radii.slice(1).map(nameOf))];
  const layers = radii.map((radius) =>
    radius ? points.map((point) => draft.addNode(times(point, radius))) : [draft.addNode([0, 0, 0])]
  );
  layers.slice(1).forEach((outer, k) => {
    for (const face of faces) {
      draft.addCell([
        ...radii[k] ? face.map((node) => layers[k][node]) : layers[k],
        ...face.map((node) => outer[node]),
      ], names.indexOf(nameOf(radii[k + 1])));
    }
  });
  draft.regions = names.map((name, zone) => ({ name, number: zone + 1, zones: [zone] }));
  return draft.finish();
}

export const uniform = (tesla) => ({ outline: { field: [0, 0, tesla] } });

/** A ring of square section, from 40 to 60 mm. */
export const ringOf = (count, size) =>
  revolveMesh(createMesh({ ring: rectangle({ x: [0.04, 0.06], y: [-0.01, 0.01], size }) }), {
    layers: { to: 2 * Math.PI, count },
  });
