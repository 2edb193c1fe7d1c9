import threading
from concurrent.futures import ThreadPoolExecutor

from titulka.batch.store import Store


def test_a_store_that_another_made_after_the_first_look_is_not_made_again(tmp_path):
    class Overtaken(Store):
        def transaction(self):
            Store(self.path).close()
            return super().transaction()

    store = Overtaken(tmp_path / "batch.db")
    assert store.last_number == 0
    store.close()


def test_many_threads_may_open_a_new_store_at_once(tmp_path):
    together = threading.Barrier(8)

    def note(number):
        together.wait()
        store = Store(tmp_path / "batch.db")
        store.note(**{f"thread {number}": number})
        store.close()

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(note, range(8)))
    store = Store(tmp_path / "batch.db")
    assert store.value("SELECT count(*) FROM facts") == 8
    store.close()
