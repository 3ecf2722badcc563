export abstract class Shape {
  constructor(readonly name: string) {}
}

export class Circle extends Shape {
  constructor(readonly radius: number) {
    super("circle");
  }
}

export class Rectangle extends Shape {
  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    super("rectangle");
  }
}

export function area(shape: Shape): number {
  if (shape instanceof Circle) {
    return Math.PI * shape.radius ** 2;
  } else if (shape instanceof Rectangle) {
    return shape.width * shape.height;
  }
  throw new Error(`Unknown shape: ${shape.name}`);
}
