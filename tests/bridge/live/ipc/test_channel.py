import socket
import threading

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


def test_a_child_stays_until_its_last_message_is_read():
    child, host = map(IpcChannel, socket.socketpair())
    last = bytes(3_000_000)
    child.send(last)
    leaving = threading.Thread(target=lambda: (child.finish(), child.close()))
    leaving.start()
    received = []
    while host.is_open:
        assert received or leaving.is_alive()
        host.send("a command that comes too late")
        received += host.receive()
    leaving.join()
    host.close()
    assert received == [last]
