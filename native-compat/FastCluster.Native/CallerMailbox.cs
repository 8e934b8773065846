using FastCluster.Pieces;

namespace FastCluster.Native;

/// <summary>Reads messages from the caller's memory, and hands it each output's bytes as they come.</summary>
internal sealed unsafe class CallerMailbox(CallerMailbox.Layout layout) : Mailbox
{
    private byte* next;
    private long left;

    public override int Count => (int)layout.Count;

    public override Mailbox At(int input)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)input, (uint)Count, nameof(input));
        next = layout.Inputs[input];
        left = layout.Lengths[input];
        return this;
    }

    public override void Begin() => Send(null, -1);

    protected override void Read(Span<byte> bytes)
    {
        if ((left -= bytes.Length) < 0)
            throw new InvalidInputException("A message between two steps is too short. Every worker must have the same release of FastCluster.");
        new ReadOnlySpan<byte>(next, bytes.Length).CopyTo(bytes);
        next += bytes.Length;
    }

    protected override void Write(ReadOnlySpan<byte> bytes)
    {
        fixed (byte* first = bytes)
            Send(first, bytes.Length);
    }

    private void Send(byte* bytes, long length)
    {
        if (layout.Append(bytes, length) != 1)
            throw new InsufficientMemoryException("There is not enough memory for a step's output.");
    }

    public struct Layout
    {
        public long Count;
        public byte** Inputs;
        public long* Lengths;

        /// <summary>Adds to the last output, or for a negative length starts the next. It returns 1 if it could.</summary>
        public delegate* unmanaged<byte*, long, int> Append;
    }
}
