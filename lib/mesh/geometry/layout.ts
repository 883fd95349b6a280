/** Which region has each face of the plane, and how fine its mesh should be. */
import { sum } from "../../numerics/arrays.ts";
import { InputError } from "../../numerics/errors.ts";
import { type Point, showPoint } from "../point.ts";
import type { Piece } from "./arrangement.ts";
import type { Shape } from "./shapes.ts";

/** A part of the plane that no edge crosses. */
export interface Face {
  /** The shapes and holes whose outlines surround it. */
  within: Set<Shape>;
  sample: Point;
}

/** One of the shapes of a region. */
export interface Part {
  region: string;
  shape: Shape;
  /** The length of its elements. */
  size: number;
}

export function withHoles(shape: Shape): Shape[] {
  return [shape, ...shape.holes.flatMap(withHoles)];
}

export function covers(shape: Shape, face: Face): boolean {
  return face.within.has(shape) && !shape.holes.some((hole) => covers(hole, face));
}

/** The outlines around the face on the other side of a piece. */
export function across(piece: Piece, within: Set<Shape>): Set<Shape> {
  return within.symmetricDifference(new Set(piece.owners.map(({ shape }) => shape)));
}

/** A quarter of the shape's thickness, unless it is so thin that this would take very many elements. */
export function naturalSize(shape: Shape): number {
  const perimeter = sum(withHoles(shape).map(({ perimeter }) => perimeter));
  const area = Math.abs(shape.signedArea) - sum(shape.holes.map(({ signedArea }) => Math.abs(signedArea)));
  return Math.max(area / perimeter / 2, perimeter / 600);
}

/** The innermost part over each face, or undefined. Parts of different regions must be nested or apart. */
export function ownersOf(faces: Face[], parts: Part[]): (Part | undefined)[] {
  const covered = new Map(
    parts.map((part) => [part, new Set(faces.filter((face) => covers(part.shape, face)))]),
  );
  return faces.map((face) => {
    const over = parts.filter((part) => covered.get(part)!.has(face))
      .sort((a, b) => covered.get(a)!.size - covered.get(b)!.size);
    over.forEach((inner, n) => {
      for (const outer of over.slice(n + 1).filter(({ region }) => region !== inner.region)) {
        const own = covered.get(inner)!, around = covered.get(outer)!;
        if (own.size < around.size && own.isSubsetOf(around)) continue;
        throw new InputError(
          `createMesh: the shapes "${inner.region}" and "${outer.region}" overlap at ${
            showPoint(face.sample)
          }, ` +
            "and neither lies inside the other. Move one, or list it among the holes of the other.",
        );
      }
    });
    return over[0];
  });
}
