using Akka.Actor;
using DistBootstrap.Messages;

namespace DistBootstrap.Coordinator;

/// <summary>A worker that has joined, under the number that the scheduler knows it by.</summary>
internal sealed record Member(int Number, IActorRef Actor, Join Join)
{
    public bool IsRemote { get; } = Actor.Path.Address.HasGlobalScope;

    public string Address { get; } = Actor.Path.Address is { HasGlobalScope: true } at ? $"{at.Host}:{at.Port}" : WorkerTally.Local;

    public string Process => IsRemote ? Join.Process : WorkerTally.Local;
}

/// <summary>The cluster's membership. The coordinator alone keeps it, so no failure of a link can put the coordinator out.</summary>
internal sealed class Roster(WorkerTally tally)
{
    private readonly List<Member> numbered = [];
    private readonly Dictionary<IActorRef, Member> members = [];
    private readonly Dictionary<string, Member> byProcess = [];

    /// <summary>When each member that is not lost must next have spoken, by its number.</summary>
    private readonly Dictionary<int, double> deadlines = [];

    private Attendance attendance = new(0, 0, 0);

    public IEnumerable<Member> Present => deadlines.Keys.Select(number => numbered[number]);

    public int Pace => Protocol.Pace(deadlines.Count);

    public Member this[int number] => numbered[number];

    public Member Add(IActorRef actor, Join join, double now)
    {
        numbered.Add(members[actor] = byProcess[join.Process] = new Member(numbered.Count, actor, join));
        return Hear(actor, now)!;
    }

    /// <summary>Notes a sign of life, which brings a lost member back. Null for a stranger.</summary>
    public Member? Hear(IActorRef actor, double now)
    {
        if (members.TryGetValue(actor, out Member? member))
        {
            Count(member, deadlines.ContainsKey(member.Number) ? 0 : 1);
            deadlines[member.Number] = now + (Pace * Protocol.Silence.TotalSeconds);
        }

        return member;
    }

    public Member? OfProcess(string process) => byProcess.GetValueOrDefault(process);

    public List<Member> PresentAt(Address address) => [.. Present.Where(member => member.Actor.Path.Address == address)];

    public List<Member> Overdue(double now) => [.. Present.Where(member => member.IsRemote && deadlines[member.Number] < now)];

    /// <summary>False if it was lost already.</summary>
    public bool MarkLost(Member member)
    {
        bool wasPresent = deadlines.Remove(member.Number);
        Count(member, wasPresent ? -1 : 0, losses: 1);
        return wasPresent;
    }

    public void Remove(Member member)
    {
        members.Remove(member.Actor);
        byProcess.Remove(member.Join.Process);
        Count(member, deadlines.Remove(member.Number) ? -1 : 0);
    }

    private void Count(Member member, int change, int losses = 0)
    {
        if (change != 0)
        {
            tally.Attendance = attendance = new(
                attendance.Workers + change,
                attendance.Threads + (change * member.Join.Threads),
                attendance.Losses + losses
            );
        }
    }
}
