import { type Curve, Polyline } from "../../numerics/curve.ts";
import { InputError, show } from "../../numerics/errors.ts";
import type { Field, Law, LawOptions } from "../contract.ts";
import { drivenBy } from "../inverse_law.ts";
import { isMaterial, type Model } from "../model.ts";
import { PlayCell } from "../play/cell.ts";
import { PlayLaw } from "../play/law.ts";
import type { Everett } from "./everett.ts";
import { latticeForm, type PlayForm, playForm } from "./play_form.ts";
import { ScalarPreisach } from "./scalar.ts";

export const DEFAULT_CELLS = 64;

const relaysByModel = new WeakMap<object, Relays>();

/** What every Preisach model comes down to: output = reversible(input) + the relays of an Everett function. */
export class Relays {
  #playForm?: PlayForm;

  constructor(
    readonly everett: Everett,
    readonly reversible: () => Curve,
    readonly input: Field,
    private readonly cells: number,
  ) {}

  get playForm(): PlayForm {
    return this.#playForm ??= playForm(this.everett, this.reversible(), this.cells);
  }

  scalarLaw(reversals: number): ScalarPreisach {
    return new ScalarPreisach(this.everett, this.reversible(), this.input, reversals);
  }

  law(options: Required<LawOptions>): Law {
    const { dimension } = options;
    if (dimension === 1) return drivenBy(options, this.input, this.scalarLaw(options.reversals));
    const { pinning, positions, outputs, rising } = options.quick && this.input === "b"
      ? latticeForm(this.everett, this.cells)
      : this.playForm;
    const cells = outputs.map((output, n) =>
      new PlayCell(new Polyline(positions, output), pinning[n], rising, dimension)
    );
    return drivenBy(options, this.input, new PlayLaw(this.reversible(), cells, this.input, dimension));
  }

  /** Records these as the relays of a model, for {@linkcode relaysOf}. */
  attachTo<Parameters extends object>(model: Model<Parameters>): Model<Parameters> {
    relaysByModel.set(model, this);
    return model;
  }
}

export function relaysOf(material: unknown, place: string): Relays {
  const relays = relaysByModel.get(material as object);
  if (relays) return relays;
  const found = isMaterial(material) ? `a ${material.kind} model` : show(material);
  throw new InputError(
    `${place} is ${found}, which has no Preisach density. Give a preisach or rayleigh model.`,
  );
}
