/** A complex number, such as the peak phasor of re·cos ωt − im·sin ωt. */
export class Complex {
  constructor(readonly re: number, readonly im: number = 0) {}

  get abs(): number {
    return Math.hypot(this.re, this.im);
  }

  /** The angle in radians. */
  get arg(): number {
    return Math.atan2(this.im, this.re);
  }

  plus(other: Complex): Complex {
    return new Complex(this.re + other.re, this.im + other.im);
  }

  minus(other: Complex): Complex {
    return new Complex(this.re - other.re, this.im - other.im);
  }

  times(other: Complex | number): Complex {
    if (typeof other === "number") return new Complex(this.re * other, this.im * other);
    return new Complex(this.re * other.re - this.im * other.im, this.re * other.im + this.im * other.re);
  }

  over(other: Complex): Complex {
    return this.times(other.conjugate()).times(1 / (other.re ** 2 + other.im ** 2));
  }

  conjugate(): Complex {
    return new Complex(this.re, -this.im);
  }
}
