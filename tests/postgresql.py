"""Throw-away databases on the server that HOMOLOGA_TEST_POSTGRES names."""

import os
import uuid
from contextlib import contextmanager

import pytest
from sqlalchemy import NullPool, create_engine, make_url

ADMIN = os.environ.get("HOMOLOGA_TEST_POSTGRES")

needs_postgresql = pytest.mark.skipif(not ADMIN, reason="HOMOLOGA_TEST_POSTGRES is not set")


def connected(url):
    url = make_url(url).set(drivername="postgresql+psycopg")
    return create_engine(url, isolation_level="AUTOCOMMIT", poolclass=NullPool).connect()


@contextmanager
def database(like=None):
    """The URL of a new database: empty, or a copy of the one at the URL `like`."""
    name = f"homologa_test_{uuid.uuid4().hex}"
    template = make_url(like).database if like else "template0"
    with connected(ADMIN) as admin:
        admin.exec_driver_sql(f"CREATE DATABASE {name} TEMPLATE {template}")
        try:
            yield make_url(ADMIN).set(database=name).render_as_string(hide_password=False)
        finally:
            admin.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
