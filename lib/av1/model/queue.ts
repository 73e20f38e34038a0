/** A first-in, first-out queue. Its user bounds its length. */
export class Queue<T> {
  private readonly items: T[] = [];
  private head = 0;

  get length(): number {
    return this.items.length - this.head;
  }

  get first(): T | undefined {
    return this.length > 0 ? this.items[this.head] : undefined;
  }

  push(item: T): void {
    this.items.push(item);
  }

  dropFirst(): void {
    this.head++;
    if (this.head < 256 || this.head < this.length) return;
    this.items.splice(0, this.head);
    this.head = 0;
  }
}
