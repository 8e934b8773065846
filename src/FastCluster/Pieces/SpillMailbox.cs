namespace FastCluster.Pieces;

/// <summary>Keeps messages one after another in a stream that can seek, such as a temporary file. A message is known by where it starts.</summary>
internal sealed class SpillMailbox(Stream spill, params long[] inputs) : Mailbox
{
    public List<long> Outputs { get; } = [];

    /// <summary>Where outputs go, if not beside the inputs.</summary>
    public Stream Target { get => field ?? spill; init; }

    public override int Count => inputs.Length;

    public override Mailbox At(int input)
    {
        spill.Position = inputs[input];
        return this;
    }

    public override void Begin() => Outputs.Add(Target.Seek(0, SeekOrigin.End));

    protected override void Read(Span<byte> bytes) => spill.ReadExactly(bytes);

    protected override void Write(ReadOnlySpan<byte> bytes) => Target.Write(bytes);
}
