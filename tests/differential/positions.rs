//! Numbers the blocks and expressions of a function, so that a mutation can pick one.

use crate::model::{Block, Expr};

impl Block {
    pub fn count_expressions(&mut self) -> usize {
        let mut count = 0;
        self.visit_expressions(&mut |_| count += 1);
        count
    }

    pub fn count_blocks(&mut self) -> usize {
        let mut count = 0;
        self.visit_blocks(&mut |_| count += 1);
        count
    }

    pub fn edit_expression(&mut self, position: usize, edit: impl FnOnce(&mut Expr)) {
        self.visit_expressions(&mut only_at(position, edit));
    }

    pub fn edit_block(&mut self, position: usize, edit: impl FnOnce(&mut Block)) {
        self.visit_blocks(&mut only_at(position, edit));
    }
}

fn only_at<T>(position: usize, edit: impl FnOnce(&mut T)) -> impl FnMut(&mut T) {
    let (mut seen, mut edit) = (0, Some(edit));
    move |part| {
        if let Some(edit) = edit.take_if(|_| seen == position) {
            edit(part);
        }
        seen += 1;
    }
}
