import socket

from pitchwire.bridge.live.ipc.channel import IpcChannel


def test_messages_larger_than_the_socket_arrive_whole_and_in_order():
    writer, reader = map(IpcChannel, socket.socketpair())
    sent = [bytes([number]) * 300_000 for number in range(5)]
    for message in sent:
        writer.send(message)  # Nobody reads yet, so a blocking send would hang.
    received = []
    while not writer.flush():
        received += reader.receive()
    writer.close()
    assert received + reader.receive() == sent
    assert not reader.is_open
    reader.send("to nobody")
    reader.close()
