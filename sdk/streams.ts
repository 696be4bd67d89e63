/** Some browsers cannot iterate over a stream. */
export async function* readStream<Item>(stream: ReadableStream<Item>): AsyncGenerator<Item> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

/** The data of each server-sent event, which Kalends writes on one line. A reply of another type is one message. */
export async function* eventData(response: Response): AsyncGenerator<string> {
  if (!response.body || !response.headers.get('content-type')?.includes('event-stream')) {
    yield await response.text();
    return;
  }
  let unfinished = '';
  for await (const text of readStream(response.body.pipeThrough(new TextDecoderStream()))) {
    const [first = '', ...rest] = text.split('\n');
    const lines = [unfinished + first, ...rest];
    unfinished = lines.pop() ?? '';
    for (const line of lines) if (line.startsWith('data: ')) yield line.slice('data: '.length);
  }
}
