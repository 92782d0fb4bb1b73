//! Records in one SQLite table.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use async_trait::async_trait;
use chartrier_ports::{Fault, Record, RecordKey, Records, ScanPage, Service};
use rusqlite::{Connection, ErrorCode, OptionalExtension, Row, params};

use crate::blocking;

const SCHEMA: &str = "
    PRAGMA page_size = 16384;
    PRAGMA journal_mode = WAL;
    CREATE TABLE IF NOT EXISTS records (
        part TEXT NOT NULL, sort TEXT NOT NULL, version INTEGER NOT NULL, body BLOB NOT NULL,
        UNIQUE (part, sort));
    CREATE TABLE IF NOT EXISTS syncs (id INTEGER PRIMARY KEY, count INTEGER NOT NULL);";
/// Commits do not wait for the disk; `sync` does. Deleted descriptions are overwritten.
const SETTINGS: &str = "
    PRAGMA synchronous = NORMAL;
    PRAGMA secure_delete = ON;
    PRAGMA journal_size_limit = 33554432;";
const BRIEF_KEYS: usize = 32;
const SCAN_PAGE: usize = 500;

pub struct SqliteRecords(Arc<Database>);

struct Database {
    path: PathBuf,
    /// Closed before the writer, which then folds the log into the database.
    idle_readers: Mutex<Vec<Connection>>,
    writer: Mutex<Connection>,
}

fn fault(error: rusqlite::Error) -> Fault {
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => {
            Fault::transient(Service::Records, error)
        }
        _ => Fault::permanent(Service::Records, error),
    }
}

fn record(row: &Row<'_>) -> rusqlite::Result<Record> {
    let key = RecordKey { partition: row.get(0)?, sort: row.get(1)? };
    Ok(Record { key, version: row.get(2)?, body: row.get::<_, Vec<u8>>(3)?.into() })
}

impl SqliteRecords {
    pub fn open(folder: &Path) -> Result<Self, Fault> {
        std::fs::create_dir_all(folder)
            .map_err(|error| Fault::permanent(Service::Records, error))?;
        let path = folder.join("records.sqlite");
        let writer = Connection::open(&path).map_err(fault)?;
        writer
            .execute_batch(SCHEMA)
            .and_then(|()| writer.execute_batch(SETTINGS))
            .map_err(fault)?;
        Ok(Self(Arc::new(Database { path, idle_readers: Mutex::default(), writer: writer.into() })))
    }

    /// A brief read stays on its thread: waking another one would take longer than the read.
    async fn read<T: Send + 'static>(
        &self,
        is_brief: bool,
        work: impl FnOnce(&Connection) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, Fault> {
        let database = self.0.clone();
        let read = move || {
            let idle = || database.idle_readers.lock().unwrap_or_else(PoisonError::into_inner);
            let reader = idle().pop();
            let reader =
                reader.map_or_else(|| Connection::open(&database.path), Ok).map_err(fault)?;
            let result = work(&reader).map_err(fault);
            idle().push(reader);
            result
        };
        if !is_brief {
            return blocking(Service::Records, read).await;
        }
        tokio::task::coop::consume_budget().await;
        read()
    }

    async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Connection) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, Fault> {
        let database = self.0.clone();
        blocking(Service::Records, move || {
            work(&database.writer.lock().unwrap_or_else(PoisonError::into_inner)).map_err(fault)
        })
        .await
    }

    async fn write_each<T: Send + 'static>(
        &self,
        sql: &'static str,
        items: Vec<T>,
        run: fn(&mut rusqlite::Statement<'_>, &T) -> rusqlite::Result<usize>,
    ) -> Result<(), Fault> {
        self.write(move |connection| {
            let transaction = connection.unchecked_transaction()?;
            let mut statement = connection.prepare_cached(sql)?;
            for item in &items {
                run(&mut statement, item)?;
            }
            transaction.commit()
        })
        .await
    }
}

#[async_trait]
impl Records for SqliteRecords {
    async fn get(&self, keys: &[RecordKey]) -> Result<Vec<Option<Record>>, Fault> {
        let keys = keys.to_vec();
        self.read(keys.len() <= BRIEF_KEYS, move |connection| {
            let _snapshot = connection.unchecked_transaction()?;
            let mut select =
                connection.prepare_cached("SELECT * FROM records WHERE part = ?1 AND sort = ?2")?;
            let find =
                |key: RecordKey| select.query_row([key.partition, key.sort], record).optional();
            keys.into_iter().map(find).collect()
        })
        .await
    }

    async fn put(&self, records: Vec<Record>) -> Result<(), Fault> {
        let sql = "INSERT INTO records VALUES (?1, ?2, ?3, ?4)
                   ON CONFLICT DO UPDATE SET version = ?3, body = ?4";
        self.write_each(sql, records, |insert, Record { key, version, body }| {
            insert.execute(params![key.partition, key.sort, version, &body[..]])
        })
        .await
    }

    async fn put_if(&self, record: Record, expected: Option<u64>) -> Result<bool, Fault> {
        self.write(move |connection| {
            let Record { key, version, body } = record;
            let changed = match expected {
                None => connection
                    .prepare_cached("INSERT OR IGNORE INTO records VALUES (?1, ?2, ?3, ?4)")?
                    .execute(params![key.partition, key.sort, version, &body[..]]),
                Some(expected) => connection
                    .prepare_cached(
                        "UPDATE records SET version = ?3, body = ?4
                         WHERE part = ?1 AND sort = ?2 AND version = ?5",
                    )?
                    .execute(params![key.partition, key.sort, version, &body[..], expected]),
            };
            Ok(changed? == 1)
        })
        .await
    }

    async fn delete(&self, keys: Vec<RecordKey>) -> Result<(), Fault> {
        let sql = "DELETE FROM records WHERE part = ?1 AND sort = ?2";
        self.write_each(sql, keys, |delete, key| delete.execute([&key.partition, &key.sort])).await
    }

    async fn list(
        &self,
        partition: &str,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<Record>, Fault> {
        let sql = match after {
            Some(_) => "SELECT * FROM records WHERE part = ?1 AND sort > ?2 ORDER BY sort LIMIT ?3",
            None => "SELECT * FROM records WHERE part = ?1 AND sort >= ?2 ORDER BY sort LIMIT ?3",
        };
        let bounds = (partition.to_owned(), after.unwrap_or_default().to_owned(), limit);
        self.read(after.is_none(), move |connection| {
            connection.prepare_cached(sql)?.query_map(bounds, record)?.collect()
        })
        .await
    }

    async fn scan(&self, from: Option<String>) -> Result<ScanPage, Fault> {
        let from: i64 = from
            .map_or(Ok(0), |from| from.parse())
            .map_err(|error| Fault::permanent(Service::Records, error))?;
        self.read(false, move |connection| {
            let sql = "SELECT *, rowid FROM records WHERE rowid > ?1 ORDER BY rowid LIMIT ?2";
            let rows: Vec<(Record, i64)> = connection
                .prepare_cached(sql)?
                .query_map((from, SCAN_PAGE), |row| Ok((record(row)?, row.get(4)?)))?
                .collect::<rusqlite::Result<_>>()?;
            let next = rows.get(SCAN_PAGE - 1).map(|(_, last)| last.to_string());
            Ok(ScanPage { records: rows.into_iter().map(|(record, _)| record).collect(), next })
        })
        .await
    }

    /// `secure_delete` misses the copies that a row leaves when it moves between pages, and the log.
    async fn purge(&self) -> Result<(), Fault> {
        let is_busy = self.write(|connection| {
            connection.execute_batch("VACUUM")?;
            connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))
        });
        match is_busy.await? {
            true => Err(Fault::transient(Service::Records, "a reader still uses the log")),
            false => Ok(()),
        }
    }

    async fn sync(&self) -> Result<(), Fault> {
        // One commit that waits for the disk carries all the earlier ones of the log with it.
        self.write(|connection| {
            connection.execute_batch(
                "PRAGMA synchronous = FULL;
                 INSERT INTO syncs VALUES (0, 1) ON CONFLICT DO UPDATE SET count = count + 1;
                 PRAGMA synchronous = NORMAL;",
            )
        })
        .await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn sqlite_keeps_the_contract() {
        let folder = tempfile::tempdir().unwrap();
        chartrier_ports::contract::records::check(&SqliteRecords::open(folder.path()).unwrap())
            .await;
    }
}
