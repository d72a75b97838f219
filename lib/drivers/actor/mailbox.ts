interface Link<Message> {
  readonly message: Message;
  next: Link<Message> | undefined;
}

/** A queue whose `take` costs the same however long it is, which `Array.shift` does not. */
export class Mailbox<Message> {
  size = 0;
  private first: Link<Message> | undefined = undefined;
  private last: Link<Message> | undefined = undefined;

  put(message: Message): void {
    const link = { message, next: undefined };
    if (this.last === undefined) this.first = link;
    else this.last.next = link;
    this.last = link;
    this.size++;
  }

  take(): Message | undefined {
    const { first } = this;
    if (first === undefined) return undefined;
    this.first = first.next;
    if (this.first === undefined) this.last = undefined;
    this.size--;
    return first.message;
  }
}
