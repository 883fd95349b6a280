/** The folder of a sweep: one file for each point, named for all that its value depends on, and the plan of a run. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Model } from "../../lib/materials/model.ts";
import { parseModel } from "../../lib/materials/storage.ts";
import { Coil, type CoilData } from "../../lib/fields/coils/coil.ts";
import { type VolumeData, VolumeMesh } from "../../lib/mesh/volume/volume_mesh.ts";
import { Mesh, type MeshData, meshData } from "../../lib/mesh/mesh.ts";
import { type Codec, openArchive, pack, unpack, writeArchive } from "../../lib/numerics/archive.ts";
import { hashOfFile, readUnwatched, sha256 } from "../../lib/numerics/provenance.ts";
import type { Notebook } from "../notebook/format.ts";
import type { Point } from "./points.ts";

const POINT = { format: "remanence-sweep-point", version: 1 },
  PLAN = { format: "remanence-sweep-plan", version: 1 };

const CODEC: Codec = {
  pack: (value) =>
    value instanceof Model
      ? JSON.stringify(value)
      : value instanceof Mesh
      ? meshData(value)
      : value instanceof VolumeMesh || value instanceof Coil
      ? value.data
      : undefined,
  unpack(data): unknown {
    if (typeof data === "string") return parseModel(data);
    const own = data as MeshData | VolumeData | CoilData;
    return "triangles" in own ? new Mesh(own) : "corners" in own ? new VolumeMesh(own) : new Coil(own);
  },
};

/** A function's text, a module whose default export is the function, or a notebook. */
export type Task = { source: string } | { module: string } | { notebook: Notebook; path: string };

/** The points that one round is to do. */
export interface Plan {
  task: Task;
  shared: unknown;
  folder: string;
  points: { key: string; point: Point }[];
}

export interface Outcome {
  point: Point;
  value?: unknown;
  /** Is given if it failed. */
  error?: string;
  /** The files that it read, by path, with their hashes. */
  files: Record<string, string>;
  seeds: number[];
}

export function keyOf(content: unknown, where: string): string {
  return sha256(pack(content, where, CODEC, false)).slice(0, 24);
}

export const copyOf = (content: unknown): unknown => unpack(pack(content, "sweep", CODEC), CODEC);

export const pointFile = (folder: string, key: string): string => join(folder, `${key}.point`);

export function writeOutcome(folder: string, key: string, outcome: Outcome): void {
  writeArchive(pointFile(folder, key), POINT, outcome, "sweep", CODEC);
}

/** Undefined if the point is missing or damaged, or a file that it read has changed. `hashes` spares hashing one twice. */
export function readOutcome(
  folder: string,
  key: string,
  hashes: Map<string, string | undefined>,
): Outcome | undefined {
  const path = pointFile(folder, key),
    hashOf = (file: string): string | undefined =>
      (hashes.has(file) ? hashes : hashes.set(file, hashOfFile(file))).get(file);
  if (!existsSync(path)) return undefined;
  try {
    const outcome = openArchive<Outcome>(readUnwatched(path), POINT, path, CODEC);
    return outcome.error || Object.entries(outcome.files).every(([file, hash]) => hashOf(file) === hash)
      ? outcome
      : undefined;
  } catch {
    return undefined;
  }
}

export function writePlan(path: string, plan: Plan): void {
  writeArchive(path, PLAN, plan, "sweep", CODEC);
}

export function readPlan(path: string): Plan {
  return openArchive(readUnwatched(path), PLAN, `sweep: ${path}`, CODEC);
}
