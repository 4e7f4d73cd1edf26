export enum Move {
  Wait = "N",
}

export class Planner {
  constructor(private readonly depth: number) {}

  plan(): string {
    return `depth ${this.depth}`;
  }
}
